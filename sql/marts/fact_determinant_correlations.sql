-- grain: One row for each pair of the regression's variables. A whole-sample study.
-- key: first_variable, second_variable
select
    first_variable,
    second_variable,
    correlation,
    true as is_whole_sample,
    n_obs,
    p_value,
    caveat
from model.determinant_correlations
