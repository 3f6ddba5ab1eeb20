-- One row for each bank and day that ends a period, describing the window of returns up to it.
-- Where those returns took about as long as so many trading days do, each counts as one day. Otherwise each
-- counts for its real length, and the window is the same stretch of time, or longer if that holds too few.
-- Sums are taken in order, which gives the same last digit in every run, as a parallel aggregate does not.
with windows as materialized (
    select
        days.bank_id,
        days.date,
        days.day_no,
        start.day_no + 1 as first_day_no,
        days.date - start.date as elapsed_days,
        (days.day_no - start.day_no) * 365.25 / $default_risk_trading_days as expected_days,
        abs(elapsed_days - expected_days) > $checks_spacing_tolerance * expected_days + 10 as is_irregular
    from core.period_days as days
    inner join core.returns as start
        on days.bank_id = start.bank_id and start.day_no = greatest(days.day_no - $default_risk_vol_window, 1)
),

history as (
    select bank_id, list(log_return order by date) as log_returns from core.returns group by bank_id
),

daily_returns as (
    select bank_id, date, log_returns[first_day_no:day_no] as recent
    from windows
    inner join history using (bank_id)
    where not is_irregular
),

daily as (
    select
        bank_id,
        date,
        recent,
        len(recent) >= $default_risk_min_returns as has_history,
        list_stddev_samp(recent) * sqrt($default_risk_trading_days) as equity_vol,
        sqrt(
            $default_risk_trading_days
            * list_sum([r * r * pow($default_risk_recent_vol_decay, i - 1) for r, i in list_reverse(recent)])
            * (1 - $default_risk_recent_vol_decay) / (1 - pow($default_risk_recent_vol_decay, len(recent)))
        ) as recent_equity_vol,
        list_sum(recent) as log_return,
        list_avg(recent) * $default_risk_trading_days as past_growth
    from daily_returns
),

usual as (
    select $default_risk_vol_window / $default_risk_trading_days as window_years
),

uneven_returns as (
    select
        windows.bank_id,
        windows.date,
        returns.day_no,
        log_return,
        weekdays,
        if(elapsed_days > expected_days, 'sparse_prices', 'extra_days') as spacing_flag,
        (windows.date - min(previous_date) over one_window) / 365.25 as all_years,
        sum(weekdays) over one_window as all_weekdays,
        sum(log_return) over (one_window order by returns.day_no rows between unbounded preceding and unbounded following)
            as all_growth,
        sum(weekdays) over (one_window order by returns.day_no desc) - weekdays as weekdays_since
    from windows
    cross join usual
    inner join core.returns
        on windows.bank_id = returns.bank_id and returns.day_no between first_day_no and windows.day_no
    where
        is_irregular
        and (windows.date - returns.date < 365.25 * window_years or windows.day_no - returns.day_no < $default_risk_sparse_window)
    window one_window as (partition by windows.bank_id, windows.date)
),

timed as (
    select
        *,
        all_years * weekdays / all_weekdays as years,
        all_years * weekdays_since / all_weekdays as age,
        -- The weights of all the days that the return covers, but for a constant.
        pow($default_risk_recent_vol_decay, $default_risk_trading_days * age)
        * (1 - pow($default_risk_recent_vol_decay, $default_risk_trading_days * years)) as weight
    from uneven_returns
),

uneven as (
    select
        bank_id,
        date,
        spacing_flag,
        list(log_return order by day_no) as recent,
        count(*) >= least($default_risk_min_sparse_returns, $default_risk_min_returns)
        and all_years >= $default_risk_min_returns / $default_risk_trading_days as has_history,
        sqrt(sum(pow(log_return - years * all_growth / all_years, 2) / years order by day_no) / nullif(count(*) - 1, 0))
            as equity_vol,
        sqrt(sum(weight * log_return * log_return / years order by day_no) / sum(weight order by day_no))
            as recent_equity_vol,
        sum(log_return * least(greatest((window_years - age) / years, 0), 1) order by day_no) as log_return,
        all_growth / all_years as past_growth,
        all_years / count(*) as return_years
    from timed
    cross join usual
    group by bank_id, date, spacing_flag, all_years, all_growth
)

select
    bank_id,
    date,
    recent as recent_returns,
    hash(recent) as returns_hash,
    len(recent) as n_returns,
    has_history,
    return_years,
    len(list_filter(recent, lambda r: r = 0)) / nullif(len(recent), 0) as flat_share,
    -- The same, with each day weighted as in the recent volatility.
    list_sum([(r = 0)::integer * pow($default_risk_recent_vol_decay, i - 1) for r, i in list_reverse(recent)])
    * (1 - $default_risk_recent_vol_decay) / (1 - pow($default_risk_recent_vol_decay, len(recent))) as recent_flat_share,
    equity_vol,
    recent_equity_vol,
    exp(log_return) - 1 as equity_return,
    past_growth,
    spacing_flag
from (from daily union all by name from uneven)
-- The models read a few periods at a time.
order by date
