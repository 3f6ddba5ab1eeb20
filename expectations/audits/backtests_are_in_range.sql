select bank_id, frequency, period_end, method, confidence, span
from new_rows.fact_var_backtest
where
    n_violations > n_days
    or least(kupiec_p, independence_p, cc_p) < 0
    or greatest(kupiec_p, independence_p, cc_p) > 1
    or (status = 'ok') <> (kupiec_p is not null)
