-- grain: One row for each panel model and term: its estimate, or why it has none. A whole-sample study.
-- key: model, term
select
    model,
    term,
    dependent,
    frequency,
    estimate,
    std_error,
    t_statistic,
    p_value,
    clustered_std_error,
    clustered_t_statistic,
    clustered_df,
    clustered_p_value,
    n_obs,
    n_incomplete,
    n_banks,
    n_periods,
    r_squared,
    effect_share,
    is_preferred,
    status,
    reason,
    caveat,
    true as is_whole_sample
from model.determinants
