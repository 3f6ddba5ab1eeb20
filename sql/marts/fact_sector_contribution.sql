-- grain: One row for each bank and period: its part in the figures of fact_sector_risk.
-- key: bank_id, frequency, period_end
-- patched: period_end
-- history: kept
select
    bank_id,
    frequency,
    period_end,
    country,
    currency,
    dd_method,
    liabilities,
    pd,
    implicit_put,
    expected_loss,
    gaussian_es_contribution,
    poisson_gamma_es_contribution,
    status,
    flags
from model.sector_contributions
