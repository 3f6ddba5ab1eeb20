-- grain: One row for each pair of the regression's variables. A whole-sample study.
-- key: first_variable, second_variable
select
    first_variable,
    second_variable,
    correlation,
    true as is_whole_sample
from model.determinant_correlations
