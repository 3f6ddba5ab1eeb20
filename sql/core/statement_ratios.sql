-- One row for each statement and each day on which its ratios may have changed, as fractions.
-- The numbers are those of the equations in Khan, Fraz, Khalid and Zahra (2024).
with statements as (
    select *, datediff('month', date '1900-01-01', period_end - 10) as month_no from core.statements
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
        statements.* exclude (
            bank_id, period_end, known_on, net_income, interest_income, interest_expense, non_interest_income
        ),
        income.* exclude (bank_id, month_no, known_on),
        income.interest_income - income.interest_expense as net_interest_income,
        income.interest_income + income.non_interest_income as revenue,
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
    total_assets,
    net_income as net_income_ttm,
    non_performing_loans / nullif(gross_loans, 0) as npl_ratio,
    ln(total_assets) as log_assets, -- 12
    net_interest_income / total_assets as net_interest_margin, -- 13, 26
    earning_assets / total_assets as management_efficiency, -- 14
    non_performing_loans / total_assets as npa_ratio, -- 15
    tier1_capital, -- 16
    tier2_capital, -- 17
    tier1_capital / nullif(gross_loans, 0) as tier1_to_loans, -- 18
    gross_loans / nullif(deposits, 0) as loans_to_deposits, -- in place of 20, which the paper omits
    cash / total_assets as cash_to_assets, -- 21
    investments / total_assets as investments_to_assets, -- 22
    deposits / total_assets as deposits_to_assets, -- 23
    net_interest_income / if(interest_income > 0, interest_income, null) as spread_ratio, -- 24
    net_income / total_assets as roa, -- 25
    net_income / positive_equity as roe, -- 27
    non_interest_income / total_assets as non_interest_income_to_assets, -- 28
    revenue / total_assets as revenue_to_assets, -- 29
    (current_assets - short_term_liabilities) / if(revenue > 0, revenue, null) as working_capital_to_revenue, -- 30
    short_term_liabilities / total_assets as short_term_liabilities_to_assets, -- 31
    total_equity / total_assets as equity_to_assets, -- 32
    deposits / positive_equity as deposits_to_equity, -- 33
    total_liabilities / total_assets as liabilities_to_assets, -- 34
    tier1_capital / nullif(risk_weighted_assets, 0) as tier1_ratio,
    (tier1_capital + tier2_capital) / nullif(risk_weighted_assets, 0) as capital_adequacy_ratio,
    nullif(concat_ws(
        ',',
        if(is_span_inferred, 'inferred_span', null),
        if(looks_cumulative, 'probable_year_to_date', null),
        if(has_income_gap, 'incomplete_year', null),
        if(total_equity < 0, 'negative_equity', null)
    ), '') as flags
from items
where total_assets > 0
