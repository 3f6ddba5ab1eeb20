-- grain: One row for each pair of groups or eras, sample, measure and test. A whole-sample study.
-- key: grouping, sample, measure, first_group, second_group, test
select
    "grouping",
    sample,
    measure,
    first_group,
    second_group,
    test,
    frequency,
    first_n_banks,
    second_n_banks,
    first_n_obs,
    second_n_obs,
    first_mean,
    second_mean,
    riskier_group,
    statistic,
    df,
    df_denominator,
    p_value,
    status,
    reason,
    caveat,
    true as is_whole_sample
from model.group_tests
