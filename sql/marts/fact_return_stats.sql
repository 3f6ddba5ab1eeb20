-- grain: One row for each bank and period with a price, describing the period's daily log returns.
-- key: bank_id, frequency, period_end
-- patched: period_end
select
    bank_id,
    frequency,
    period_end,
    n_returns,
    if(n_returns >= 2, list_avg(returns), null) as mean,
    if(n_returns >= 2, list_median(returns), null) as median,
    sd,
    if(n_returns >= 2, list_min(returns), null) as min,
    if(n_returns >= 2, list_max(returns), null) as max,
    -- Shape means nothing in a series that does not vary, and would be rounding over rounding.
    if(sd > 1e-6 * abs(mean), list_skewness(returns), null) as skewness,
    if(sd > 1e-6 * abs(mean), list_kurtosis(returns), null) as kurtosis,
    period_vol,
    if(n_returns >= 2, 'ok', 'insufficient_history') as status,
    -- period_vol is right at any spacing, but the other figures are then not those of a day.
    if(n_returns >= 2, nullif(concat_ws(',', return_flags, if(long_share > 0.5, 'sparse_prices', null)), ''), null) as flags
from core.period_returns
