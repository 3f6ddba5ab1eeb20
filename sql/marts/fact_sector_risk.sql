-- grain: One row for each country, currency and period: its banks taken together.
-- key: country, currency, frequency, period_end
-- history: headline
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
    if('ok' in (status, failure_loss_status), $sector_confidence, null) as confidence,
    gaussian_var,
    gaussian_es,
    poisson_gamma_var,
    poisson_gamma_es,
    srisk,
    n_srisk_banks,
    status,
    flags,
    mean_pd,
    gaussian_default_correlation,
    poisson_gamma_default_correlation,
    failure_n_banks,
    failure_liabilities,
    failure_mean_pd,
    failure_expected_loss,
    failure_gaussian_var,
    failure_gaussian_es,
    failure_poisson_gamma_var,
    failure_poisson_gamma_es,
    failure_gaussian_default_correlation,
    failure_poisson_gamma_default_correlation,
    failure_loss_status,
    -- These losses leave out an overdue bank, as the sector's other sums of statements do.
    distinct_flags(concat_ws(',', failure_loss_flags, if(failure_loss_status = 'ok', sector_flags, null))) as failure_loss_flags
from model.sector_risk
left join core.sectors using (country, currency, frequency, period_end)
where n_banks + n_left_out + failure_n_banks > 0
