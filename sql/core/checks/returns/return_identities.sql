-- One row for each version of a statement and each identity between its own items that it breaks. `items` names
-- those in doubt, between colons. Screening has already set aside a row whose totals do not balance.
with statements as (
    select *, $feeds_balance_tolerance * total_assets as tolerance from core.statements where total_assets > 0
),

parts as (
    select
        bank_id,
        period_end,
        known_on,
        tolerance,
        unnest([
            ('deposits', deposits, 'total_liabilities', total_liabilities),
            ('borrowings', borrowings, 'total_liabilities', total_liabilities),
            ('investment_accounts', investment_accounts, 'total_liabilities', total_liabilities),
            ('time_deposits', time_deposits, 'deposits', deposits),
            ('uninsured_deposits', uninsured_deposits, 'deposits', deposits),
            ('non_performing_loans', non_performing_loans, 'gross_loans', gross_loans),
            ('loan_loss_allowance', loan_loss_allowance, 'gross_loans', gross_loans),
            ('government_securities', government_securities, 'total_assets', total_assets),
            ('cet1_capital', cet1_capital, 'tier1_capital', tier1_capital)
        ]::struct(item varchar, value double, total varchar, expected double)[], recursive := true)
    from statements
    where coalesce(deposits, borrowings, investment_accounts, gross_loans, government_securities, cet1_capital) is not null
),

held as (
    select
        *,
        -- A bank that gives no allowance may have provided for all its bad loans, and for a little more.
        coalesce(gross_loans - coalesce(loan_loss_allowance, coalesce(non_performing_loans, 0) + 0.1 * gross_loans), 0)
        + coalesce(cash, 0) + coalesce(investments, 0) + coalesce(fixed_assets, 0) as listed_assets
    from statements
),

failures (rule, bank_id, period_end, known_on, item, value, expected, items, message) as (
    select
        'part_exceeds_total', bank_id, period_end, known_on, item, value, expected,
        if(total like 'total_%', item, item || ':' || total),
        printf(
            'The return gives %s of %s, which is more than its %s of %s. Which of the two is right?',
            item_in_words(item), amount(value), item_in_words(total), amount(expected)
        )
    from parts
    where value > expected + if(item = 'cet1_capital', 0.1, 1) * tolerance
    union all
    select
        'part_exceeds_total', bank_id, period_end, known_on, 'total_assets', listed_assets, total_assets,
        'gross_loans:cash:investments:fixed_assets',
        printf(
            'Net loans, cash, investments and fixed assets come to %s, against total assets of %s. Is something counted twice?',
            amount(listed_assets), amount(total_assets)
        )
    from held
    where listed_assets > total_assets + 3 * tolerance
    union all
    -- Hybrid instruments and unrealised losses can put tier 1 above equity, but seldom this far.
    select
        'capital_above_equity', bank_id, period_end, known_on, 'tier1_capital', tier1, total_equity,
        'tier1_capital:cet1_capital',
        printf('Tier 1 capital is %s, and equity only %s. What makes up the difference?', amount(tier1), amount(total_equity))
    from statements
    inner join core.regulatory_capital using (bank_id, period_end, known_on)
    where tier1 - total_equity > greatest(0.5 * total_equity, 0.03 * total_assets)
)

from failures
