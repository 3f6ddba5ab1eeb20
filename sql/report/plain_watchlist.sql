-- The opening period's banks of most concern, for a viewer that runs no scripts.
select
    bank_id,
    name,
    alert_level,
    failure_probability,
    failure_status,
    dd,
    dd_method,
    status,
    string_agg(message, ' ' order by kind <> 'risk', rule <> 'failure_probability', rule) as reasons,
    count(*) over () as n_banks,
    count(*) filter (alert_level <> 'none') over () as n_alerted,
    count(*) over (partition by name) > 1 as is_name_shared
from mart.bank_period
left join mart.fact_alerts using (bank_id, frequency, period_end)
where frequency = $frequency and period_end = $opening_period
group by bank_id, name, alert_level, failure_probability, failure_status, failure_rank, dd, dd_method, status
order by list_position(['critical', 'warning', 'watch', 'none'], alert_level), failure_rank, dd_method = 'book', dd, bank_id
limit $most_plain_rows
