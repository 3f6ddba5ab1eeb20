select
    country,
    currency,
    period_end,
    scenario,
    n_banks,
    n_left_out,
    n_not_stressed,
    n_below_minimum,
    n_breaching,
    breaching_assets_share,
    shortfall,
    period_end in (from $near_periods) as is_whole,
    flags
from mart.fact_sector_capital_stress
where frequency = $frequency
order by period_end, country, currency, scenario
