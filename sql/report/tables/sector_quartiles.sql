-- The spread of each measure among a sector's open banks.
with living as (
    select
        coalesce(country, 'unknown') as country,
        currency,
        period_end,
        failure_probability,
        var_99,
        z_score,
        npl_ratio
    from mart.bank_period
    where frequency = $frequency and is_open
),

quartiles as (
    select
        country,
        currency,
        measure,
        period_end,
        count(*) as n_banks,
        avg(value) as mean,
        quantile_cont(value, [0.25, 0.5, 0.75]) as cuts
    from living
    unpivot (value for measure in (failure_probability, var_99, z_score, npl_ratio))
    group by all
)

select country, currency, measure, period_end, n_banks, mean, cuts[1] as lower, cuts[2] as median, cuts[3] as upper
from quartiles
order by country, currency, measure, period_end
