-- grain: One row for each country, currency and period: its banks taken together.
-- key: country, currency, frequency, period_end
select
    country,
    currency,
    frequency,
    period_end,
    basis,
    n_banks,
    n_left_out,
    liabilities,
    liabilities_share,
    mean_dd,
    asset_weighted_dd,
    portfolio_dd,
    asset_correlation,
    implicit_put,
    expected_loss,
    if(status = 'ok', $sector_confidence, null) as confidence,
    gaussian_var,
    gaussian_es,
    poisson_gamma_var,
    poisson_gamma_es,
    srisk,
    n_srisk_banks,
    status,
    flags
from model.sector_risk
where n_banks + n_left_out > 0
