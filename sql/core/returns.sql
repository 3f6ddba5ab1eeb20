-- One row for each bank and trading day, with the log return since the bank's previous one.
with prices as (
    select prices.*, coalesce(actions.split_factor, 1) as split_factor
    from core.prices
    asof left join core.actions on prices.bank_id = actions.bank_id and prices.date >= actions.ex_date
),

-- An action on a day without a price takes effect at the next price. A dividend is paid on the
-- shares held before any split of the same day; here it is restated for one original share.
actions as (
    select
        prices.bank_id,
        prices.date,
        sum(dividend * actions.split_factor / split_ratio) as dividend,
        product(split_ratio) as split_ratio
    from core.actions
    asof inner join core.prices on actions.bank_id = prices.bank_id and actions.ex_date <= prices.date
    group by all
),

steps as (
    select
        prices.*,
        row_number() over days as day_no,
        lag(date) over days as previous_date,
        lag(load_id) over days as previous_load_id,
        coalesce(actions.split_ratio, 1) as split_ratio,
        close / lag(close) over days as price_ratio,
        coalesce(actions.dividend, 0) / (lag(close) over days * lag(split_factor) over days) as dividend_yield,
        adj_close / lag(adj_close) over days as adjusted_ratio,
        market_cap / lag(market_cap) over days as market_cap_ratio
    from prices
    left join actions using (bank_id, date)
    window days as (partition by bank_id order by date)
)

select
    * exclude (adj_close, dividend_yield),
    ln(coalesce(adjusted_ratio, price_ratio * split_ratio + dividend_yield)) as log_return,
    lead(date) over days as next_date,
    lead(log_return) over days as next_return
from steps
window days as (partition by bank_id order by date)
