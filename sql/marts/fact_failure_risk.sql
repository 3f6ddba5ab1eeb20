-- grain: One row for each bank, period and horizon.
-- key: bank_id, frequency, period_end, horizon_years
-- patched: period_end
-- history: kept
select
    bank_id,
    frequency,
    period_end,
    horizon_years,
    case horizon_years when 1 then probability_1 when 2 then probability_2 else probability_3 end as probability,
    case horizon_years when 1 then lower_1 when 2 then lower_2 else lower_3 end as lower,
    case horizon_years when 1 then upper_1 when 2 then upper_2 else upper_3 end as upper,
    case horizon_years when 1 then grade_1 when 2 then grade_2 else grade_3 end as grade,
    basis,
    model,
    status,
    flags
from risk.failure_risk
cross join (values (1), (2), (3)) as horizons (horizon_years)
