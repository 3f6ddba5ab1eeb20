select
    country,
    currency,
    period_end,
    basis,
    n_banks,
    n_left_out,
    mean_dd,
    asset_weighted_dd,
    portfolio_dd,
    flags
from mart.fact_sector_risk
where frequency = $frequency and status = 'ok'
order by country, currency, period_end
