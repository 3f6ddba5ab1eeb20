-- grain: One row for each group of banks, measure and span: a complete period, a named era or the whole sample.
-- key: grouping, group_name, measure, span, label
select
    "grouping",
    group_name,
    measure,
    frequency,
    span,
    label,
    first_period_end,
    last_period_end,
    n_obs,
    n_banks,
    mean,
    mean_of_banks,
    sd,
    median,
    min,
    max,
    is_whole_sample
from model.group_stats
