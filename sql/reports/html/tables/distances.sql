select bank_id, method, period_end, dd, status, flags
from mart.fact_default_risk
where frequency = $frequency
order by bank_id, method, period_end
