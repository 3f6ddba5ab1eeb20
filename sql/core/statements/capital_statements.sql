-- One row for each version of a statement: its capital against the minimum, and what a
-- shock can take from it. `flags` holds for every figure, and each other `_flags` only where its exposure is used.
-- dated: known_on
with items as (
    select *
    from core.statements
    left join core.regulatory_capital using (bank_id, period_end, known_on)
    left join core.statement_flags using (bank_id, period_end, known_on)
    inner join (select * rename (statement_date as period_end) from core.capital_tests) using (bank_id, period_end, known_on)
    left join core.branch_statements using (bank_id, period_end, known_on)
)

select
    bank_id,
    period_end as statement_date,
    known_on,
    total_assets,
    is_risk_based,
    coalesce(is_without_capital, false) as has_no_capital,
    tests,
    if(
        $capital_deducts_missing_provisions and loan_loss_allowance is not null and non_performing_loans is not null,
        greatest($capital_provision_rate * non_performing_loans - loan_loss_allowance, 0),
        null
    ) as missing_provisions,
    coalesce(tier1, total_equity) as core_capital,
    gross_loans - coalesce(non_performing_loans, 0) as performing_loans,
    coalesce(fixed_rate_assets, investments, government_securities) as revalued_assets,
    -- An amount in this column is flagged, and must not overflow when rates fall.
    least(coalesce(fixed_rate_duration, $capital_assumed_duration), 100) as duration,
    government_securities,
    unrealised_losses,
    uninsured_deposits / nullif(deposits, 0) as uninsured_share,
    coalesce(uninsured_deposits, $capital_assumed_uninsured_share * deposits) as runnable_deposits,
    nullif(concat_ws(
        ',', flags_on(flags, [{{balance_items: '@'}}, 'regulatory_capital']), if(not is_risk_based, 'leverage_basis', null)
    ), '') as flags,
    case
        when gross_loans is null then 'no_loans'
        when non_performing_loans is null then 'no_npl'
        when $capital_deducts_missing_provisions and non_performing_loans > 0 and loan_loss_allowance is null then 'no_allowance'
    end as credit_flags,
    case
        when revalued_assets is null then 'no_fixed_rate_assets'
        when revalued_assets = 0 and fixed_rate_assets is not null then null
        else nullif(concat_ws(
            ',',
            if(fixed_rate_assets is null, 'securities_only', null),
            if(fixed_rate_duration is null, 'assumed_duration', null)
        ), '')
    end as rate_flags,
    nullif(concat_ws(
        ',',
        if(uninsured_deposits is null, if(deposits is null, 'no_deposits', 'assumed_uninsured_deposits'), null),
        if(tier1 is null and runnable_deposits > 0, 'equity_for_tier1', null)
    ), '') as run_flags,
    coalesce(investment_accounts > 0, false) as has_investment_accounts
from items
