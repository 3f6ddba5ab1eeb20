select * exclude (bank_id, frequency, period_end, value)
from mart.fact_alerts
where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
order by rule
