-- grain: One row for each bank, period and default-risk method.
-- key: bank_id, frequency, period_end, method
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
    status,
    flags
from model.default_risk
