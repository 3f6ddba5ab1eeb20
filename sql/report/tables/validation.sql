select metric, method, compared_with, value, lower, upper, confidence, n_banks, n_failures, status, flags
from mart.fact_model_validation
where metric <> 'agreement'
order by metric, method, compared_with
