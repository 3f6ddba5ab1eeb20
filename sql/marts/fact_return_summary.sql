-- grain: One row for each bank and span with a daily log return, describing those returns: over the bank's whole record or a named era. A whole-sample study.
-- key: bank_id, span, label
with spans as (
    select 'all' as span, 'all' as label, date '0001-01-01' as first_day, date '9999-12-31' as last_day
    union all
    select 'era', key, (value ->> 'start')::date, (value ->> 'end')::date from json_each(to_json($groups_eras))
),

samples as (
    select
        bank_id,
        span,
        label,
        min(date) as first_date,
        max(date) as last_date,
        min(day_no) as first_day_no,
        max(day_no) as last_day_no,
        avg((weekdays > 1)::integer) as long_share,
        list(log_return order by date) as returns
    from core.returns
    inner join spans on date between first_day and last_day
    where log_return is not null
    group by all
),

-- One bad tick can make up nearly all of a bank's kurtosis.
findings as (
    select bank_id, span, label, string_agg(distinct finding, ',' order by finding) as findings
    from samples
    inner join core.price_findings using (bank_id)
    where first_day <= last_day_no and last_day >= first_day_no
    group by all
),

described as (
    select *, len(returns) as n_returns, list_avg(returns) as mean, list_stddev_samp(returns) as sd from samples
)

select
    bank_id,
    span,
    label,
    first_date,
    last_date,
    n_returns,
    mean,
    list_median(returns) as median,
    sd,
    list_min(returns) as min,
    list_max(returns) as max,
    -- Shape means nothing in a series that does not vary, and would be rounding over rounding.
    if(sd > 1e-6 * abs(mean), list_skewness(returns), null) as skewness,
    if(sd > 1e-6 * abs(mean), list_kurtosis(returns), null) as kurtosis,
    nullif(concat_ws(',', findings, if(long_share > 0.5, 'sparse_prices', null)), '') as flags,
    true as is_whole_sample
from described
left join findings using (bank_id, span, label)
