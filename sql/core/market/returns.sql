-- One row for each bank and trading day, with the log return since the bank's previous one.
-- `weekdays` is the length of that return, and at least 1 even where the week runs from Sunday.
-- dated: date
with prices as (
    select
        bank_id, date, share_class, close, adj_close, market_cap, volume, currency, adjusted_through, load_id, line,
        -- Counted from a Monday.
        (date - date '1899-12-25') // 7 * 5 + least(isodow(date), 5) as weekday_no
    from core.prices
),

steps as (
    select
        prices.* exclude (weekday_no, share_class, currency, adjusted_through),
        row_number() over days as day_no,
        lag(date) over days as previous_date,
        greatest(weekday_no - lag(weekday_no) over days, 1)::integer as weekdays,
        lag(prices.load_id) over days as previous_load_id,
        share_class <> lag(share_class) over days or currency <> lag(currency) over days as is_other_quote,
        coalesce(price_factor, 1) as split_ratio,
        close / lag(close) over days as price_ratio,
        coalesce(dividend_yield, 0) as dividend_yield,
        adj_close / lag(adj_close) over days as adjusted_ratio,
        market_cap / lag(market_cap) over days as market_cap_ratio,
        price_ratio * split_ratio + coalesce(dividend_yield, 0) as traded_ratio,
        coalesce(
            -- Closes with no adjustment of their own cannot be joined across a split.
            if(adjusted_ratio is not null or split_ratio = 1, joined_ratio, null),
            -- Two downloads with no day in common are joined by their prices as traded.
            if(
                adjusted_through <> lag(adjusted_through) over days and abs(ln(traded_ratio)) < abs(ln(adjusted_ratio)) - 0.01,
                traded_ratio,
                null
            )
        ) as joined_ratio
    from prices
    left join core.price_actions using (bank_id, date)
    left join core.download_joins using (bank_id, date)
    window days as (partition by bank_id order by date)
)

select
    * exclude (adj_close, dividend_yield),
    ln(case
        when adjusted_ratio is not null then coalesce(joined_ratio, adjusted_ratio)
        else coalesce(joined_ratio + dividend_yield, traded_ratio)
    end) as log_return,
    lead(date) over days as next_date,
    lead(log_return) over days as next_return
from steps
window days as (partition by bank_id order by date)
