-- grain: One row for each bank, period and default-risk method.
-- key: bank_id, frequency, period_end, method
-- patched: period_end
-- revisions: dd, pd
-- inputs: prices, actions, statements, rates, default_risk
select
    bank_id,
    frequency,
    period_end,
    method,
    as_of_date,
    statement_date,
    equity_value,
    equity_vol,
    default_point,
    rate,
    asset_value,
    asset_vol,
    dd,
    pd,
    pd_logit,
    asset_vol_se,
    dd_lower,
    dd_upper,
    drift,
    status,
    flags
from risk.default_risk
