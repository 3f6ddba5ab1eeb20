-- grain: One row for each review: what the supervisor wrote, the figures that stood on its date, and how the bank stands now.
-- key: bank_id, date, author
-- history: kept
with latest as (
    select bank_id, alert_level, failure_probability
    from mart.bank_period
    semi join core.reviews using (bank_id)
    inner join mart.dim_period using (frequency, period_end)
    qualify row_number() over (partition by bank_id order by period_start desc, period_end) = 1
)

select
    bank_id,
    date,
    author,
    note,
    reviews.alert_level,
    approver,
    expires_on,
    latest_day <= last_day as is_in_force,
    stood.run_id as figures_run_id,
    stood.period_end as figures_period_end,
    stood.alert_level as alert_level_then,
    stood.failure_probability,
    stood.failure_grade,
    stood.capital_ratio,
    stood.npl_ratio,
    latest.alert_level as alert_level_now,
    coalesce(
        severity_of(latest.alert_level) > severity_of(stood.alert_level)
        or (latest.alert_level <> 'none' and latest.failure_probability >= 2 * stood.failure_probability),
        false
    ) as has_worsened,
    file,
    line
from core.reviews
inner join meta.loads using (load_id)
left join meta.reviewed_figures as stood using (bank_id, date)
left join latest using (bank_id)
