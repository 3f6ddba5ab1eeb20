select
    model,
    term,
    dependent,
    frequency,
    estimate,
    clustered_std_error,
    clustered_p_value,
    n_obs,
    n_banks,
    r_squared,
    adjusted_r_squared,
    f_p_value,
    is_preferred,
    reason,
    caveat
from mart.fact_determinants
order by is_preferred desc, model, term = 'constant', term
