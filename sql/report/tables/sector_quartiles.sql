-- The spread of each measure among a sector's banks that have neither failed nor closed.
with living as (
    select
        coalesce(bank_period.country, 'unknown') as country,
        bank_period.currency,
        period_end,
        failure_probability,
        var_99,
        z_score,
        npl_ratio
    from mart.bank_period
    inner join mart.dim_bank using (bank_id)
    where frequency = $frequency and coalesce(least(period_end, $as_of) < least(failed_on, closed_on), true)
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
