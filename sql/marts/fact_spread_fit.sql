-- grain: One row for each bank and period of the vasicek and calibrated spreads: what was fitted for them.
-- key: bank_id, frequency, period_end, method
-- units: credit_spreads, period_end, method
select
    bank_id,
    frequency,
    period_end,
    method,
    rate_reversion,
    long_run_rate,
    rate_vol,
    cushion,
    cushion_slope,
    n_peers,
    status
from model.spread_fits
