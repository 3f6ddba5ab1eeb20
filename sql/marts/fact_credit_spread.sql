-- grain: One row for each bank, period, spread method and maturity.
-- key: bank_id, frequency, period_end, method, maturity_years
-- units: credit_spreads, period_end, method
-- revisions: spread_bp
select
    bank_id,
    frequency,
    period_end,
    method,
    maturity_years,
    pd,
    survival,
    debt_value,
    spread_bp,
    expected_loss,
    recovery_rate,
    hazard_rate,
    risk_premium,
    status,
    flags
from model.credit_spreads
