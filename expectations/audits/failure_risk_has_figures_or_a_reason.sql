select bank_id, frequency, period_end, horizon_years
from new_rows.fact_failure_risk
where if(
    status = 'ok',
    (0 < lower and lower <= probability and probability <= upper and upper <= 1 and grade is not null) is not true,
    coalesce(probability, lower, upper) is not null
)
