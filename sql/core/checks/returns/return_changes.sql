-- view: One row for each version of a statement that follows another, and each item: its value, and what would be
-- expected from the statement before. Most items should move with the balance sheet, and equity by the income between.
with pairs as (
    select
        own.*,
        past,
        own.total_assets / past.total_assets as growth,
        months_between / past.period_months as pace,
        -- A new bank grows into its capital, and its balance sheet changes shape as it does.
        lag(own.total_assets / past.total_assets, 1, 1) over (partition by bank_id order by known_on, period_end)
        > pow(1.1, months_between / 3) as was_growing,
        case own.period_months
            when months_between then own.net_income
            when past.period_months + months_between then own.net_income - past.net_income
        end as earned,
        case own.period_months
            when months_between then own.interest_income
            when past.period_months + months_between then own.interest_income - past.interest_income
        end as interest_earned
    from core.statements as own
    inner join core.previous_statements as past using (bank_id, period_end, known_on)
    where months_between > 0 and own.total_assets > 0 and past.total_assets > 0
)

select
    bank_id,
    period_end,
    known_on,
    month_no,
    past.months_between,
    past.previous_date,
    greatest(total_assets, past.total_assets) as assets,
    was_growing,
    earned is not null as has_income,
    unnest([
        ('total_assets', total_assets, past.total_assets, past.total_assets),
        ('total_equity', total_equity, past.total_equity, past.total_equity + coalesce(earned, 0)),
        ('tier1_capital', tier1_capital, past.tier1_capital, past.tier1_capital + total_equity - past.total_equity),
        ('cet1_capital', cet1_capital, past.cet1_capital, past.cet1_capital + total_equity - past.total_equity),
        ('tier2_capital', tier2_capital, past.tier2_capital, past.tier2_capital * growth),
        ('risk_weighted_assets', risk_weighted_assets, past.risk_weighted_assets, past.risk_weighted_assets * growth),
        ('gross_loans', gross_loans, past.gross_loans, past.gross_loans * growth),
        ('non_performing_loans', non_performing_loans, past.non_performing_loans, past.non_performing_loans * growth),
        ('loan_loss_allowance', loan_loss_allowance, past.loan_loss_allowance, past.loan_loss_allowance * growth),
        ('deposits', deposits, past.deposits, past.deposits * growth),
        ('cash', cash, past.cash, past.cash * growth),
        ('investments', investments, past.investments, past.investments * growth),
        ('uninsured_deposits', uninsured_deposits, past.uninsured_deposits, past.uninsured_deposits * growth),
        ('unrealised_losses', unrealised_losses, past.unrealised_losses, past.unrealised_losses * growth),
        ('interest_income', interest_earned, past.interest_income * pace, past.interest_income * pace * growth),
        ('net_income', earned, past.net_income * pace, greatest(past.net_income * pace * growth, 0 * pace))
    ]::struct(item varchar, value double, before double, expected double)[], recursive := true)
from pairs
