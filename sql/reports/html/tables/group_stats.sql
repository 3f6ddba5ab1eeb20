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
    median,
    sd
from mart.fact_group_stats
order by "grouping", measure, span, group_name, last_period_end, label
