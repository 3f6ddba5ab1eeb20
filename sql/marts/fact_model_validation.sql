-- grain: One row for each metric, method and what it is compared with. A whole-sample study: it uses every period up to the run's date, so it was not known at any earlier one.
-- key: metric, method, compared_with
select
    metric,
    method,
    compared_with,
    value,
    lower,
    upper,
    $validation_confidence as confidence,
    n_observations,
    n_banks,
    n_failures,
    n_before_failure,
    frequency,
    first_period_end,
    last_period_end,
    true as is_whole_sample,
    status,
    flags
from model.validation
