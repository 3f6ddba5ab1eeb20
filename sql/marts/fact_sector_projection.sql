-- grain: One row for each country, currency, scenario and quarter ahead: fact_projection summed over the sector's banks.
-- key: country, currency, scenario, quarter
-- history: kept
with banks as (
    select
        *,
        sum(total_assets) over of_sector as sector_assets,
        sum(total_assets) filter (capital_basis = 'risk_weighted') over of_sector >= sector_assets / 2 as is_mostly_risk_weighted,
        sum(total_assets) over (of_sector order by breaking_multiple) as assets_broken,
        sum(credit_loss) over (partition by bank_id, scenario order by quarter) as loss_to_date
    from risk.projection
    where status = 'ok' and is_in_sector
    window of_sector as (partition by country, currency, scenario, quarter)
),

based as (
    select *, if(is_mostly_risk_weighted, 'risk_weighted', 'leverage') as main_basis from banks
)

select
    country,
    currency,
    scenario,
    quarter,
    count(*) as n_banks,
    sum(starting_npl_ratio * gross_loans) / sum(gross_loans) as starting_npl_ratio,
    sum(npl_ratio * gross_loans) / sum(gross_loans) as npl_ratio,
    sum(credit_loss) as credit_loss,
    sum(loss_to_date) / sum(gross_loans) as loss_rate,
    main_basis as capital_basis,
    sum(starting_capital) filter (based.capital_basis = main_basis) / sum(starting_base) filter (based.capital_basis = main_basis)
        as starting_capital_ratio,
    sum(closing_capital) filter (based.capital_basis = main_basis)
    / nullif(sum(capital_base) filter (based.capital_basis = main_basis), 0) as capital_ratio,
    count(*) filter (shortfall > 0) as n_breaching,
    share_of(coalesce(sum(total_assets) filter (shortfall > 0), 0), sum(total_assets)) as breaching_assets_share,
    sum(shortfall) as shortfall,
    min(breaking_multiple) filter (assets_broken >= 0.1 * sector_assets) as breaking_multiple,
    all_flags(flags) as flags
from based
group by country, currency, scenario, quarter, main_basis
