select scenario, capital_ratio, stressed_capital_ratio, shortfall, breaking_npl_ratio, run_to_insolvency, status, flags
from mart.fact_capital_stress
where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
order by scenario
