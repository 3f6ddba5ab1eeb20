-- grain: One row for each bank, period with a price, VaR method, confidence level and span of days tested.
-- key: bank_id, frequency, period_end, method, confidence, span
-- patched: period_end
select
    bank_id,
    frequency,
    period_end,
    method,
    confidence,
    span,
    n_days,
    n_missing,
    n_violations,
    violation_ratio,
    verdict,
    var_volatility,
    kupiec_lr,
    kupiec_p,
    kupiec_p >= $backtests_test_size as passes_kupiec,
    independence_lr,
    independence_p,
    cc_lr,
    cc_p,
    cc_p >= $backtests_test_size as passes_cc,
    quantile_loss,
    es_z2,
    zone,
    status,
    dq_statistic,
    dq_p,
    es_z2_p,
    null as period_key,
    flags
from risk.var_backtests
