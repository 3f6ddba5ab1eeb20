-- view: One row for each row of core.capital and each scenario. With no scenario, it has only the reported losses.
-- A loss is null where the scenario shocks an item that the bank does not report, and it then counts as none.
with losses as (
    select
        periods.*,
        statements.* exclude (bank_id, statement_date, known_on, is_risk_based, flags),
        scenarios.*,
        if(npl_rise = 0, 0, provision_rate * npl_rise * performing_loans) as credit_loss,
        if(rate_shift = 0, 0, revalued_assets * (1 - exp(-duration * rate_shift))) as rate_loss,
        if(sovereign_haircut = 0, 0, sovereign_haircut * government_securities) as sovereign_loss,
        if(unrealised_losses < 0 and not counts_gains, 0, unrealised_losses) as unrealised_loss
    from core.capital as periods
    inner join core.capital_statements as statements using (bank_id, statement_date, known_on)
    cross join risk.capital_scenarios as scenarios
    where status = 'ok'
),

totals as (
    select
        *,
        coalesce(rate_loss, 0) + coalesce(sovereign_loss, 0) + coalesce(unrealised_loss, 0) as market_loss,
        coalesce(missing_provisions, 0) + coalesce(credit_loss, 0) + market_loss as total_loss,
        tests[1].capital - total_loss as stressed_capital,
        greatest(tests[1].capital_base - coalesce(credit_loss, 0), 0) as stressed_base,
        largest_need(tests, total_loss, -coalesce(credit_loss, 0)) as need,
        is_short_of(need[1], tests) as is_short,
        tightest.capital / tightest.capital_base < tightest.minimum_ratio - 1e-12 as is_below_minimum,
        (npl_rise <> 0)::integer + (rate_shift <> 0)::integer + (sovereign_haircut <> 0)::integer as n_shocks,
        (credit_loss is null)::integer + (rate_loss is null)::integer + (sovereign_loss is null)::integer as n_unknown,
        -- With no shock applied, the ratio would read as a test passed. A bank that is short even so has failed it.
        n_unknown > 0 and n_unknown = n_shocks and not is_short as is_untested
    from losses
)

select
    bank_id,
    frequency,
    period_end,
    scenario,
    country,
    currency,
    is_in_sector,
    statement_date,
    total_assets,
    core_capital,
    if(is_risk_based, 'risk_weighted', 'leverage') as capital_basis,
    capital_ratio,
    minimum_ratio,
    is_below_minimum,
    if(is_untested, null, need[2]) as binding_minimum,
    missing_provisions,
    credit_loss,
    rate_loss,
    sovereign_loss,
    unrealised_loss,
    if(is_untested, null, stressed_capital / nullif(stressed_base, 0)) as stressed_capital_ratio,
    case when is_short then need[1] when not is_untested then 0 end as shortfall,
    if(
        performing_loans > 0,
        list_min([
            greatest(each.capital - coalesce(missing_provisions, 0) - each.minimum_ratio * each.capital_base, 0)
            / (1 - each.minimum_ratio)
            for each in tests
        ]) / provision_rate / performing_loans,
        null
    ) as breaking_npl_ratio,
    -- K (1 - l) / l, with l the market loss over assets, is K (assets / loss - 1).
    if(
        market_loss > 0 and runnable_deposits > 0,
        greatest(core_capital - coalesce(missing_provisions, 0), 0) * greatest(total_assets / market_loss - 1, 0) / runnable_deposits,
        null
    ) as run_to_insolvency,
    nullif(concat_ws(
        ',',
        flags,
        if(is_below_minimum, 'below_minimum', null),
        if(is_untested, 'not_stressed', null),
        credit_flags,
        if(rate_shift <> 0, rate_flags, null),
        if(sovereign_loss is null, 'no_government_securities', null),
        if(rate_loss < 0 or coalesce(rate_loss, 0) + unrealised_loss < 0, 'counts_gain', null),
        if(stressed_base = 0, 'loss_exceeds_base', null),
        if(market_loss > 0, run_flags, null),
        if(has_investment_accounts, 'investment_accounts_protected', null)
    ), '') as flags
from totals
