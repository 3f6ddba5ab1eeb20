-- The latest period in which at least half of the banks seen in the year before have a distance or a VaR:
-- one early file should not leave a watchlist of one bank. Statements decide only where there is neither.
with counts as (
    select
        period_end,
        count(coalesce(dd, var_99)) as n_modelled,
        count(coalesce(failure_probability, z_score, npl_ratio, roa)) as n_reporting
    from mart.bank_period
    where frequency = $frequency
    group by period_end
),

coverage as (
    select
        period_end,
        n_modelled > 0 and n_modelled >= max(n_modelled) over year_before / 2 as most_are_modelled,
        n_reporting > 0 and n_reporting >= max(n_reporting) over year_before / 2 as most_report
    from counts
    window year_before as (order by period_end range between interval 1 year preceding and current row)
)

select period_end
from coverage
order by most_are_modelled desc, most_are_modelled or most_report desc, period_end desc
limit 1
