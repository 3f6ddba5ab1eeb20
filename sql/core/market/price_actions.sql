-- One row for each trading day on which an action takes effect: that of its ex-date, or else the next.
-- A dividend and a rights issue go to the shares held before any split of the same day. Here they are
-- restated for one share held at the price before, and in that price's currency.
with placed as (
    select
        actions.*,
        prices.date,
        prices.close,
        before.close as previous_close,
        coalesce(actions.currency, banks.currency) as paid_in,
        coalesce(before.currency, banks.currency) as quoted_in
    from core.actions
    inner join core.bank_currencies as banks using (bank_id)
    asof inner join core.prices on actions.bank_id = prices.bank_id and ex_date <= prices.date
    asof inner join core.prices as before on actions.bank_id = before.bank_id and ex_date > before.date
),

converted as (
    select
        placed.*,
        coalesce(product(split_ratio * (1 + rights_ratio)) over earlier_since_last_price, 1)
        * if(paid_in = quoted_in, 1, exchange_rate) / previous_close as to_share_of_price,
        -- The price before, over the theoretical price without the right. A right to pay more is worth nothing.
        greatest((1 + rights_ratio) / (1 + rights_ratio * rights_price * to_share_of_price), 1) as rights_factor
    from placed
    asof left join core.exchange_rates as rates
        on paid_in = rates.currency and quoted_in = bank_currency and ex_date >= rates.date
    window earlier_since_last_price as (
        partition by bank_id, placed.date order by ex_date rows between unbounded preceding and 1 preceding
    )
),

days as (
    select
        bank_id,
        date,
        product(split_ratio * rights_factor order by ex_date) as price_factor,
        sum(dividend * to_share_of_price order by ex_date) as stated_yield,
        any_value(close / previous_close) * price_factor as price_ratio,
        bool_or(to_share_of_price is null and dividend + rights_ratio > 0) as lacks_exchange_rate,
        arg_max(columns(['load_id', 'line']), (dividend, ex_date))
    from converted
    group by bank_id, date
)

select
    * exclude (price_ratio),
    -- A dividend in pence beside a price in pounds is huge, and the price does not fall by it.
    coalesce(
        stated_yield >= 1 or (stated_yield > $checks_large_dividend and 1 - price_ratio < stated_yield / 2), false
    ) as is_dividend_doubtful,
    if(is_dividend_doubtful, 0, coalesce(stated_yield, 0)) as dividend_yield
from days
