-- grain: One row for each bank and period with a price, describing the period's daily log returns.
-- key: bank_id, frequency, period_end
-- patched: period_end
with days as (
    select bank_id, frequency, date_trunc(frequency, date)::date as period_start, date, log_return, weekdays
    from core.returns
    cross join (select distinct frequency from core.periods)
),

periods as (
    select bank_id, frequency, period_start, list(log_return order by date) as returns, avg((weekdays > 1)::integer) as long_share
    from days
    group by all
),

described as (
    select *, list_count(returns) as n_returns, list_stddev_samp(returns) as sd from periods
)

select
    bank_id,
    frequency,
    period_end,
    n_returns,
    if(n_returns >= 2, list_avg(returns), null) as mean,
    if(n_returns >= 2, list_median(returns), null) as median,
    sd,
    if(n_returns >= 2, list_min(returns), null) as min,
    if(n_returns >= 2, list_max(returns), null) as max,
    -- Shape means nothing in a series that does not vary, and would be rounding over rounding.
    if(sd > 1e-6 * abs(mean), list_skewness(returns), null) as skewness,
    if(sd > 1e-6 * abs(mean), list_kurtosis(returns), null) as kurtosis,
    sd * sqrt(n_returns) as period_vol,
    if(n_returns >= 2, 'ok', 'insufficient_history') as status,
    -- period_vol is right at any spacing, but the other figures are then not those of a day.
    if(n_returns >= 2 and long_share > 0.5, 'sparse_prices', null) as flags
from described
inner join core.periods using (frequency, period_start)
