-- grain: One row for each frequency: the latest period for which most banks have figures, where a dashboard opens.
-- key: frequency
-- history: kept
with counts as (
    select
        frequency,
        period_end,
        count(coalesce(dd, var_99)) as n_modelled,
        count(coalesce(failure_probability, z_score, npl_ratio, roa)) as n_reporting
    from mart.bank_period
    group by all
),

-- Each count is set against its highest in the year before: one early file should not leave a watchlist of one bank.
coverage as (
    select
        frequency,
        period_end,
        n_modelled + n_reporting > 0
        and n_modelled >= max(n_modelled) over year_before / 2
        and n_reporting >= max(n_reporting) over year_before / 2 as most_have_figures
    from counts
    window year_before as (
        partition by frequency order by period_end range between interval 1 year preceding and current row
    )
)

select
    frequency,
    arg_max(period_end, (most_have_figures, period_end)) as period_end,
    row_number() over (order by list_position(['month', 'quarter', 'year'], frequency)) = 1 as is_shortest
from coverage
group by frequency
