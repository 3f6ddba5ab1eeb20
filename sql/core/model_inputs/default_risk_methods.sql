-- One row for each default-risk method in use, with what it needs and what it would make of a balance sheet.
select
    *,
    if(method = 'merton_zero_rate', 0, null)::double as fixed_rate,
    if(method = 'kmv', $default_risk_kmv_long_term_weight, null)::double as long_term_weight
from (select unnest($default_risk_needs, recursive := true))
