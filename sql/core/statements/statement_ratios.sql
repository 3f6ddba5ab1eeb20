-- One row for each statement and each day on which its ratios may have changed, as fractions.
-- The other ratios' formulas are in sql/columns/ratios.toml, and the user's own in the settings.
with statements as (
    from core.statements
    left join core.regulatory_capital using (bank_id, period_end, known_on)
    left join core.branch_statements using (bank_id, period_end, known_on)
    left join core.statement_flags using (bank_id, period_end, known_on)
),

views as (
    select bank_id, period_end, known_on from statements
    union
    select bank_id, period_end, income.known_on
    from statements
    inner join core.trailing_income as income using (bank_id, month_no)
    where income.known_on > statements.known_on
),

items as (
    select
        views.*,
        statements.* exclude (bank_id, period_end, known_on, {{income_items}}),
        income.* exclude (bank_id, month_no, known_on),
        income.interest_income - income.interest_expense as net_interest_income,
        income.interest_income + income.non_interest_income as revenue,
        -- An opening balance sheet has none, and shares the trailing income of the day before.
        statements.net_income is not null as has_own_income,
        -- Over negative equity a loss would read as a return, and insolvency as low leverage.
        if(total_equity > 0, total_equity, null) as positive_equity,
        coalesce(statements.net_income, statements.interest_income, statements.non_interest_income) is not null
        and coalesce(income.net_income, income.interest_income, income.non_interest_income) is null as has_income_gap
    from views
    asof inner join statements
        on
            views.bank_id = statements.bank_id
            and views.period_end = statements.period_end
            and views.known_on >= statements.known_on
    asof left join core.trailing_income as income
        on views.bank_id = income.bank_id and statements.month_no = income.month_no and views.known_on >= income.known_on
)

select
    bank_id,
    period_end as statement_date,
    month_no,
    known_on,
    lead(known_on, 1, 'infinity'::date) over (partition by bank_id, period_end order by known_on) as replaced_on,
    stale_from,
    total_assets,
    net_income as net_income_ttm,
    pre_tax_income as pre_tax_income_ttm,
    non_performing_loans / nullif(gross_loans, 0) as npl_ratio,
    net_income / total_assets as roa,
    has_own_income,
    is_questioned(flags, ['income', 'total_assets']) as is_roa_questioned,
    coalesce(is_without_capital, false) as has_no_capital,
    {{ratio_formulas}},
    nullif(concat_ws(
        ',',
        if(is_span_inferred, 'inferred_span:income', null),
        span_flag || ':income',
        if(has_income_gap, 'incomplete_year:income', null),
        flags
    ), '') as flags
from items
where total_assets > 0
