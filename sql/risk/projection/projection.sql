-- One row for each bank, scenario and quarter. `$breaking` has each bank's breaking multiple.
with shocks as (
    select
        country,
        scenario,
        flags as link_flags,
        unnest([shock.quarter for shock in shocks]) as quarter,
        list_bool_or([shock.rate_change <> 0 for shock in shocks]) as moves_rates,
        list_bool_or([shock.depreciation <> 0 for shock in shocks]) as moves_currency
    from risk.npl_links
)

select
    bank_id,
    scenario,
    quarter,
    country,
    currency,
    is_in_sector,
    statement_date,
    total_assets,
    if(is_risk_based, 'risk_weighted', 'leverage') as capital_basis,
    paths.* exclude (bank_id, scenario, quarter, multiple, need, is_short),
    if(status = 'ok', gross_loans, null) as gross_loans,
    if(status = 'ok', starting_npl_ratio, null) as starting_npl_ratio,
    if(status = 'ok', profit_before_provisions, null) as profit_before_provisions,
    if(status = 'ok', if(quarter = 1, coalesce(missing_provisions, 0), 0), null) as missing_provisions,
    if(status = 'ok', lag(closing_capital, 1, tests[1].capital) over (of_path order by quarter), null) as opening_capital,
    tests[1].capital as starting_capital,
    tests[1].capital_base as starting_base,
    if(status = 'ok', banks.capital_ratio, null) as starting_capital_ratio,
    closing_capital / nullif(capital_base, 0) as capital_ratio,
    if(status = 'ok', minimum_ratio, null) as minimum_ratio,
    need[2] as binding_minimum,
    case when is_short then need[1] when not is_short then 0 end as shortfall,
    min(quarter) filter (is_short) over of_path as first_breach_quarter,
    breaking_multiple,
    status,
    if(status = 'ok', distinct_flags(trim(concat_ws(
        ',',
        starting_flags,
        link_flags,
        if(moves_rates and repricing_gap is null, 'no_repricing_gap', null),
        if(moves_currency and fx_loans is null, 'no_fx_loans', null),
        if(moves_currency and net_open_position is null, 'no_open_position', null)
    ), ',')), null) as flags
from risk.projection_banks as banks
inner join shocks using (country)
left join risk.projection_paths as paths using (bank_id, scenario, quarter)
left join $breaking using (bank_id, scenario)
window of_path as (partition by bank_id, scenario)
