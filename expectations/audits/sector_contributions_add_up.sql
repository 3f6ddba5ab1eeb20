with banks as (
    select
        country,
        currency,
        frequency,
        period_end,
        sum(gaussian_es_contribution) as gaussian_sum,
        sum(poisson_gamma_es_contribution) as poisson_gamma_sum
    from model.sector_contributions
    group by all
)

-- It reads the model's tables, because a backfill of some banks publishes only those banks' rows.
select country, currency, frequency, period_end
from model.sector_risk
left join banks using (country, currency, frequency, period_end)
where status = 'ok' and (
    abs(gaussian_sum - gaussian_es) <= 1e-9 * gaussian_es
    and abs(poisson_gamma_sum - poisson_gamma_es) <= 1e-9 * poisson_gamma_es
) is not true
