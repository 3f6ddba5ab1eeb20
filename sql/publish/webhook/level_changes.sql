-- Each rule's latest level for the banks that are still followed, where the webhook last heard another.
-- A rule keeps its level while it cannot be measured, as on the first days of a month with no price yet.
with followed as (
    select distinct bank_id from core.bank_periods where cutoff = (select as_of from core.as_of_date)
),

latest as (
    select measures.*
    from risk.alert_measures as measures
    semi join followed using (bank_id)
    inner join core.periods using (frequency, period_end)
    where cutoff > (select as_of from core.as_of_date) - interval 3 month
    qualify row_number() over (partition by bank_id, rule order by cutoff desc, period_start desc, frequency) = 1
)

select
    bank_id,
    banks.name,
    rule,
    latest.kind,
    coalesce(told.level, 'none') as previous_level,
    latest.level,
    latest.value,
    latest.threshold,
    period_end::varchar as period_end,
    coalesce(alerts.message, 'The alert has cleared.') as message,
    told.run_id as told_in_run_id
from latest
inner join core.banks using (bank_id)
left join risk.alerts using (bank_id, frequency, period_end, rule)
left join meta.told_alerts as told using (bank_id, rule)
where latest.level <> coalesce(told.level, 'none')
order by severity_of(latest.level) desc, bank_id, rule
