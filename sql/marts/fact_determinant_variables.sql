-- grain: One row for each variable of the regression: its moments and VIF, or why it was dropped. A whole-sample study.
-- key: variable
select
    variable,
    is_dependent,
    n_obs,
    mean,
    median,
    sd,
    min,
    max,
    skewness,
    kurtosis,
    jarque_bera,
    jarque_bera_p,
    vif,
    status,
    reason,
    caveat,
    true as is_whole_sample
from model.determinant_variables
