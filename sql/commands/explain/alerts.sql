-- An earlier release published no `kind`.
select columns(lambda name: name in ('rule', 'level', 'threshold', 'message', 'kind'))
from mart.fact_alerts
where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
order by rule
