-- grain: One row for each test that chooses between the panel models. A whole-sample study.
-- key: test
select
    test,
    dependent,
    frequency,
    statistic,
    df,
    df_denominator,
    p_value,
    rejects,
    status,
    reason,
    caveat,
    true as is_whole_sample
from model.determinant_tests
