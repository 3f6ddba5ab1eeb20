with totals as (
    select bank_id, frequency, period_end, sum(contribution) as log_odds from new_rows.fact_failure_drivers group by all
)

select bank_id, frequency, period_end
from (from new_rows.fact_failure_risk where horizon_years = 1 and status = 'ok')
full join totals using (bank_id, frequency, period_end)
where (abs(probability * (1 + exp(-log_odds)) - 1) < 1e-4) is not true
