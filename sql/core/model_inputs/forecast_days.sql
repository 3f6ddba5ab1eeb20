-- One row for each bank and trading day, as the origin of a forecast: its caveats and what came next.
-- A forecast for one day needs a window of mostly one-day returns, from prices that still come daily.
-- dated: date
with windows as (
    select
        *,
        least(day_no - 1, $market_risk_window) as n_returns,
        date - coalesce(lag(date, $market_risk_window::integer) over days, first_value(date) over days) as elapsed_days,
        sum((weekdays > 1)::integer) over (days rows $market_risk_window - 1 preceding) as n_long_returns,
        sum((weekdays >= 4)::integer) over (days rows 11 preceding) as n_weeks_lately
    from core.returns
    window days as (partition by bank_id order by date)
),

judged as (
    select
        *,
        n_returns * 365.25 / $default_risk_trading_days as expected_days,
        abs(elapsed_days - expected_days) > $checks_spacing_tolerance * expected_days + 10 as is_irregular,
        not ($checks_withholds_sparse_var and (n_long_returns > n_returns / 2 or n_weeks_lately >= 10)) as is_daily
    from windows
)

select
    bank_id,
    date,
    day_no,
    log_return,
    next_date,
    next_return,
    is_daily,
    -- A backtest must not count a day that could have no forecast as a miss.
    if(lag(is_daily) over (partition by bank_id order by date), log_return, null) as tested_return,
    nullif(concat_ws(
        ',',
        price_flags.flags,
        case
            when n_weeks_lately >= 3 or (is_irregular and elapsed_days > expected_days) then 'sparse_prices'
            when is_irregular then 'extra_days'
        end
    ), '') as flags
from judged
left join core.price_flags using (bank_id, date)
