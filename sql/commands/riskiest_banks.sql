-- The riskiest open banks in the period on which the report and the dashboard open too.
select
    frequency,
    period_end,
    bank_id,
    name,
    failure_probability,
    failure_grade,
    failure_country_rank,
    n_ranked_in_country,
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
where failure_probability is not null and is_open
order by failure_rank, bank_id
limit 5
