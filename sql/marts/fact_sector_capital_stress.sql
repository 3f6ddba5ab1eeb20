-- grain: One row for each country, currency, period and stress scenario: fact_capital_stress summed over its banks, listed or not.
-- key: country, currency, frequency, period_end, scenario
-- patched: period_end
-- history: headline
with sectors as (
    from core.sectors
    cross join (select scenario from risk.capital_scenarios where scenario is not null)
    where n_expected > 0
),

sums as (
    select
        country,
        currency,
        frequency,
        period_end,
        scenario,
        count(*) as n_counted,
        count(*) - count(shortfall) as n_not_stressed,
        count_if(is_below_minimum) as n_below_minimum,
        count_if(shortfall > 0) as n_breaching,
        sum(total_assets) as total_assets,
        sum(if(shortfall > 0, total_assets, 0)) / sum(total_assets) as breaching_assets_share,
        sum(credit_loss) as credit_loss,
        sum(rate_loss) as rate_loss,
        sum(sovereign_loss) as sovereign_loss,
        sum(unrealised_loss) as unrealised_loss,
        sum(shortfall) as shortfall,
        string_agg(distinct flags, ',') as all_flags
    from risk.capital_stress
    where is_in_sector and scenario is not null
    group by all
)

select
    country,
    currency,
    frequency,
    period_end,
    scenario,
    coalesce(n_counted, 0) as n_banks,
    n_expected - n_banks as n_left_out,
    n_not_stressed,
    n_below_minimum,
    if(shortfall is null, null, n_breaching) as n_breaching,
    total_assets,
    if(shortfall is null, null, breaching_assets_share) as breaching_assets_share,
    credit_loss,
    rate_loss,
    sovereign_loss,
    unrealised_loss,
    shortfall,
    case when n_banks = 0 then 'no_banks' when shortfall is null then 'not_stressed' else 'ok' end as status,
    -- The sector has a count in place of that flag.
    distinct_flags(array_to_string(
        [flag for flag in split(concat_ws(',', all_flags, sector_flags), ',') if flag <> 'below_minimum'], ','
    )) as flags,
    null as period_key,
    statement_date,
    share_of(total_assets, expected_assets) as assets_share
from sectors
left join sums using (country, currency, frequency, period_end, scenario)
