-- grain: One row for each bank and period up to its last price: how it moves with the market in a fall.
-- key: bank_id, frequency, period_end
select
    bank_id,
    frequency,
    period_end,
    country,
    currency,
    as_of_date,
    benchmark,
    n_returns,
    mes,
    beta,
    lrmes,
    delta_covar,
    capital_shortfall,
    srisk,
    status,
    srisk_status,
    flags
from model.systemic_risk
