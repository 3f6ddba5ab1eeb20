-- grain: One row for each bank, period and stress scenario, from the bank's first public statement: its capital after the scenario's losses.
-- key: bank_id, frequency, period_end, scenario
-- patched: period_end
-- history: headline
with stress as (
    select *, 'ok' as status from risk.capital_stress
    union all by name
    select bank_id, frequency, period_end, scenario, statement_date, status, is_in_sector
    from core.capital
    cross join risk.capital_scenarios
    where status <> 'ok'
)

select
    bank_id,
    frequency,
    period_end,
    scenario,
    statement_date,
    capital_basis,
    capital_ratio,
    minimum_ratio,
    credit_loss,
    rate_loss,
    sovereign_loss,
    unrealised_loss,
    stressed_capital_ratio,
    shortfall,
    breaking_npl_ratio,
    run_to_insolvency,
    status,
    flags,
    null as period_key,
    is_in_sector,
    binding_minimum,
    missing_provisions
from stress
where scenario is not null
