select horizon_years, probability, lower, upper, grade, basis, model, status, flags
from mart.fact_failure_risk
where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
order by horizon_years
