-- grain: One row for each bank, period with a price, VaR method and confidence level. It rests on the share price, so it is an indicator and not regulatory capital.
-- key: bank_id, frequency, period_end, method, confidence
-- patched: period_end
-- revisions: charge
-- inputs: prices, actions, market_risk, backtests
select
    bank_id,
    frequency,
    period_end,
    method,
    confidence,
    n_exceptions,
    multiplier,
    charge,
    exceeds_minimum,
    status,
    flags
from risk.capital_charges
