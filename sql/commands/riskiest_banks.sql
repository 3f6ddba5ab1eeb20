-- The riskiest open banks in the period on which the report and the dashboard open too.
select
    frequency,
    period_end,
    bank_id,
    bank_period.name,
    failure_probability,
    failure_grade,
    failure_reasons,
    failure_flags,
    dd,
    pd,
    dd_method,
    var_99,
    alert_level,
    flags
from mart.bank_period
semi join (from mart.latest_period where is_shortest) using (frequency, period_end)
inner join mart.dim_bank using (bank_id)
where failure_probability is not null and coalesce(period_end < least(failed_on, closed_on), true)
order by failure_rank, bank_id
limit 5
