-- grain: One row for each bank and period up to its last price: how it moves with the market in a fall.
-- key: bank_id, frequency, period_end
-- patched: period_end
with unlisted as (
    select
        bank_id, frequency, period_end, sector_country as country, currency,
        0 as n_returns, status, status as srisk_status
    from core.inputs_without_feed
    inner join core.banks using (bank_id)
    where basis = 'market'
)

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
from (from model.systemic_risk union all by name from unlisted)
