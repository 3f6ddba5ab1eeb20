-- One row for each bank that is in business at the as-of date: the statement that its projection, its liquidity
-- and its contagion start from. `flags` still names the items that each flag concerns.
with latest as (
    from core.capital
    where (is_open or is_in_sector) and (frequency, period_end) = (
        select (frequency, period_end) from core.periods order by period_start desc, period_end limit 1
    )
),

statements as (
    from core.statements semi join (select bank_id, statement_date as period_end, known_on from latest) using (bank_id, period_end, known_on)
),

income as (
    from core.trailing_income
    semi join statements using (bank_id, month_no)
    qualify known_on = max(known_on) over (partition by bank_id)
)

select
    latest.bank_id,
    country,
    currency,
    latest.statement_date,
    is_in_sector,
    latest.status,
    latest.is_risk_based,
    capital_ratio,
    minimum_ratio,
    tests,
    missing_provisions,
    core_capital - coalesce(missing_provisions, 0) as capital_to_lose,
    runnable_deposits,
    statements.total_assets,
    gross_loans,
    non_performing_loans,
    loan_loss_allowance,
    fx_loans,
    net_open_position,
    repricing_gap,
    deposits,
    uninsured_deposits,
    borrowings,
    cash,
    coalesce(investments, statements.government_securities) as securities,
    statements.unrealised_losses,
    interbank_assets,
    interbank_liabilities,
    income.net_income,
    income.pre_tax_income,
    income.provision_expense,
    latest.flags as capital_flags,
    nullif(concat_ws(',', ratios.flags, if(is_overdue, 'overdue_statement', null)), '') as flags
from latest
inner join core.capital_statements using (bank_id, statement_date, known_on)
inner join statements using (bank_id)
left join income using (bank_id)
left join core.period_ratios as ratios
    on (ratios.bank_id, ratios.frequency, ratios.period_end) = (latest.bank_id, latest.frequency, latest.period_end)
