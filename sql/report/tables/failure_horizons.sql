select bank_id, period_end, horizon_years, probability, lower, upper
from mart.fact_failure_risk
semi join $explained_rows using (bank_id, period_end)
where frequency = $frequency and status = 'ok'
order by horizon_years, period_end, bank_id
