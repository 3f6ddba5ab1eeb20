select 'fact_sector_risk' as mart, country as subject, frequency, period_end
from new_rows.fact_sector_risk
where if(
    status = 'ok',
    (
        mean_dd + asset_weighted_dd + portfolio_dd is not null
        and implicit_put >= 0
        and gaussian_var between 0 and gaussian_es
        and poisson_gamma_var between 0 and poisson_gamma_es
        and gaussian_es <= liabilities * (1 + 1e-9)
    ) is not true,
    coalesce(mean_dd, portfolio_dd, implicit_put, expected_loss, gaussian_es, poisson_gamma_es) is not null
)
union all
select 'fact_sector_risk', country, frequency, period_end
from new_rows.fact_sector_risk
where (failure_loss_status = 'ok') <> coalesce(
    failure_gaussian_var between 0 and failure_gaussian_es
    and failure_poisson_gamma_var between 0 and failure_poisson_gamma_es
    and failure_gaussian_es <= failure_liabilities * (1 + 1e-9),
    false
)
union all
select 'fact_systemic_risk', bank_id, frequency, period_end
from new_rows.fact_systemic_risk
where (status = 'ok') <> (mes + beta + delta_covar is not null) or (srisk_status = 'ok') <> (srisk is not null)
union all
select 'fact_stress', bank_id, frequency, period_end
from new_rows.fact_stress
where (status = 'ok') <> (dd + pd is not null)
