-- view: One row for each bank, period and alert rule on capital that could be measured. `context` is the message.
select
    bank_id,
    frequency,
    period_end,
    'capital_ratio' as rule,
    tightest.capital / tightest.capital_base / tightest.minimum_ratio as value,
    printf(
        '%s was %.2f%% of %s on %s, against a minimum of %.4g%%.',
        case
            when not is_risk_based then 'Equity'
            when tightest.test = 'total' then 'Capital'
            when tightest.test = 'cet1' then 'CET1 capital'
            else 'Tier 1 capital'
        end,
        100 * tightest.capital / tightest.capital_base,
        if(tightest.test = 'leverage', 'total assets', 'risk-weighted assets'),
        statement_date::varchar,
        100 * tightest.minimum_ratio
    ) as context,
    flags
from core.capital
where status = 'ok'
union all
select
    bank_id,
    frequency,
    period_end,
    'hidden_losses',
    run_to_insolvency,
    printf(
        'Unrealised losses were %.0f%% of core capital on %s. A run of %.0f%% of %s would use that capital up.',
        100 * unrealised_loss / core_capital,
        statement_date::varchar,
        100 * run_to_insolvency,
        if(contains(flags, 'assumed_uninsured_deposits'), 'the deposits assumed to be uninsured', 'uninsured deposits')
    ),
    flags
from risk.capital_stress
-- A bank with no capital left needs no run, and the other rule has it.
where scenario is null and run_to_insolvency is not null and core_capital > 0
