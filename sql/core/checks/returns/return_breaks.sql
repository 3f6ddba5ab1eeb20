-- One row for each version of a statement and each break with the bank's own past.
with pairs as (
    select
        own.*,
        past,
        strftime(previous_date, '%Y-%m-%d') as earlier,
        months_between,
        bool_or(own.total_assets <> past.total_assets) over (
            partition by own.bank_id order by own.known_on, own.period_end
        ) as has_ever_moved
    from core.statements as own
    inner join core.previous_statements as past using (bank_id, period_end, known_on)
    where months_between > 0
),

zeros as (
    select bank_id, period_end, known_on, earlier, past.total_assets as assets, unnest([
        ('gross_loans', gross_loans, past.gross_loans, 0.02),
        ('non_performing_loans', non_performing_loans, past.non_performing_loans, 0.01),
        ('loan_loss_allowance', loan_loss_allowance, past.loan_loss_allowance, 0.005),
        ('deposits', deposits, past.deposits, 0.02),
        ('cash', cash, past.cash, 0.01),
        ('investments', investments, past.investments, 0.1),
        ('government_securities', government_securities, past.government_securities, 0.1),
        ('uninsured_deposits', uninsured_deposits, past.uninsured_deposits, 0.1),
        ('fixed_rate_assets', fixed_rate_assets, past.fixed_rate_assets, 0.1),
        ('unrealised_losses', unrealised_losses, past.unrealised_losses, 0.01),
        ('total_equity', total_equity, past.total_equity, 0.01),
        ('tier1_capital', tier1_capital, past.tier1_capital, 0.01),
        ('cet1_capital', cet1_capital, past.cet1_capital, 0.01),
        ('risk_weighted_assets', risk_weighted_assets, past.risk_weighted_assets, 0.02)
    ]::struct(item varchar, value double, expected double, least_share double)[], recursive := true)
    from pairs
    where list_contains([{{money_balances}}], 0)
),

failures (rule, bank_id, period_end, known_on, item, value, expected, items, message) as (
    select
        'copied_return', bank_id, period_end, known_on, 'total_assets', total_assets, past.total_assets, null,
        printf('Its totals are exactly those of %s, with assets of %s. Was that return sent again?', earlier, amount(total_assets))
    from pairs
    where
        total_assets = past.total_assets
        and total_equity = past.total_equity
        -- Round figures that have never moved are estimates, and show nothing.
        and (has_ever_moved or total_assets <> printf('%.3g', total_assets)::double)
    union all
    select
        'turned_to_zero', bank_id, period_end, known_on, item, value, expected, item,
        printf(
            'The return gives no %s, where that of %s had %s. Is it nil, or was it left out?',
            item_in_words(item), earlier, amount(expected)
        )
    from zeros
    where value = 0 and expected > least_share * assets
    union all
    select
        'year_to_date_fell', bank_id, period_end, known_on, 'interest_income', interest_income, past.interest_income, 'income',
        printf(
            'Interest income is %s for %d months, and was already %s by %s. Has the year to date started again?',
            amount(interest_income), period_months::integer, amount(past.interest_income), earlier
        )
    from pairs
    -- A year to date that starts again may not fall, but it grows by far less than its months do.
    where
        period_months = past.period_months + months_between
        and past.interest_income > 0
        and interest_income < past.interest_income * (1 + 0.25 * months_between / past.period_months)
    union all
    select
        'gap_in_returns', bank_id, period_end, known_on, 'period_end', months_between, $statements_stale_after_months, 'history',
        printf('The return before is that of %s, %d months earlier. Where are those in between?', earlier, months_between)
    from pairs
    where months_between > $statements_stale_after_months
)

from failures
