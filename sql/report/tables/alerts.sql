-- The reasons for a failure probability are in bank_periods, and are too long to hold twice.
select
    bank_id,
    period_end,
    rule,
    kind,
    level,
    if(rule = 'failure_probability', regexp_replace(message, ': .*', '.'), message) as message
from mart.fact_alerts
semi join $held_rows using (bank_id, period_end)
where frequency = $frequency
order by period_end, bank_id, list_position(['critical', 'warning', 'watch'], level), rule
