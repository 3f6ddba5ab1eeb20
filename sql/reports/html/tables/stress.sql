select bank_id, scenario, period_end, dd
from mart.fact_stress
where frequency = $frequency and status = 'ok'
order by bank_id, scenario, period_end
