-- grain: One row for each country, currency, period and soundness indicator that some of its banks report, listed or not.
-- key: country, currency, frequency, period_end, indicator
-- patched: period_end
-- history: headline
with banks as (
    select
        members.country,
        members.currency,
        frequency,
        members.period_end,
        ratios.flags,
        statements.total_assets as assets,
        statements.total_equity as equity,
        tier1,
        regulatory_capital,
        weighted_assets,
        statements.cet1_capital,
        statements.gross_loans as loans,
        statements.non_performing_loans as bad_loans,
        statements.loan_loss_allowance as allowance,
        bad_loans - allowance as net_bad_loans,
        statements.cash,
        statements.cash + statements.investments as liquid_assets,
        statements.deposits,
        statements.uninsured_deposits,
        ratios.net_income_ttm as profit,
        ratios.pre_tax_income_ttm as pre_tax_profit,
        (statements.total_assets + year_before.assets) / 2 as average_assets,
        (equity + year_before.assets * year_before.equity_to_assets) / 2 as average_equity,
        ratios.net_interest_margin * statements.total_assets as net_interest_income,
        net_interest_income + ratios.non_interest_income_to_assets * statements.total_assets as gross_income,
        ratios.non_interest_expense_to_assets * statements.total_assets as costs
    from core.sector_members as members
    inner join core.period_ratios as held using (bank_id, frequency, period_end)
    inner join core.bank_ratios as ratios
        on held.bank_id = ratios.bank_id and held.statement_date = ratios.statement_date and held.known_on = ratios.known_on
    inner join (from core.statements left join core.regulatory_capital using (bank_id, period_end, known_on)) as statements
        on
            members.bank_id = statements.bank_id
            and members.statement_date = statements.period_end
            and members.known_on = statements.known_on
    left join (from core.earlier_years where years_back = 1) as year_before
        on
            held.bank_id = year_before.bank_id
            and held.statement_date = year_before.statement_date
            and held.known_on = year_before.known_on
    where is_in_sector and members.period_end >= $patch_from::date
),

-- `inputs` says which of a statement's flags reach the indicator.
indicators (indicator, category, inputs) as (
    values
    ('capital_adequacy_ratio', 'capital', ['regulatory_capital', 'tier1_capital', 'tier2_capital', 'risk_weighted_assets']),
    ('tier1_ratio', 'capital', ['tier1_capital', 'risk_weighted_assets']),
    ('cet1_ratio', 'capital', ['cet1_capital', 'risk_weighted_assets']),
    ('tier1_to_assets', 'capital', ['tier1_capital', 'total_assets']),
    ('net_npl_to_capital', 'capital', [
        'non_performing_loans', 'loan_loss_allowance', 'regulatory_capital', 'tier1_capital', 'tier2_capital'
    ]),
    ('equity_to_assets', 'capital', ['total_equity', 'total_assets']),
    ('npl_ratio', 'asset_quality', ['non_performing_loans', 'gross_loans']),
    ('net_npl_to_equity', 'asset_quality', ['non_performing_loans', 'loan_loss_allowance', 'total_equity']),
    ('provisions_to_npl', 'asset_quality', ['loan_loss_allowance', 'non_performing_loans']),
    ('roa', 'earnings', ['income', 'total_assets']),
    ('roe', 'earnings', ['income', 'total_equity']),
    ('pre_tax_return_on_average_assets', 'earnings', ['income', 'total_assets', 'history']),
    ('return_on_average_equity', 'earnings', ['income', 'total_equity', 'history']),
    ('interest_margin_to_gross_income', 'earnings', ['income']),
    ('net_interest_margin', 'earnings', ['income', 'total_assets']),
    ('cost_to_income', 'earnings', ['income']),
    ('cash_to_assets', 'liquidity', ['cash', 'total_assets']),
    ('liquid_assets_to_assets', 'liquidity', ['cash', 'investments', 'total_assets']),
    ('loans_to_deposits', 'liquidity', ['gross_loans', 'deposits']),
    ('uninsured_to_deposits', 'liquidity', ['uninsured_deposits', 'deposits'])
),

terms as (
    select
        country,
        currency,
        frequency,
        period_end,
        assets,
        flags,
        unnest([
            ('capital_adequacy_ratio', regulatory_capital, weighted_assets),
            ('tier1_ratio', tier1, weighted_assets),
            ('cet1_ratio', cet1_capital, weighted_assets),
            ('tier1_to_assets', tier1, assets),
            ('net_npl_to_capital', net_bad_loans, regulatory_capital),
            ('equity_to_assets', equity, assets),
            ('npl_ratio', bad_loans, loans),
            ('net_npl_to_equity', net_bad_loans, equity),
            ('provisions_to_npl', allowance, bad_loans),
            ('roa', profit, assets),
            ('roe', profit, equity),
            ('pre_tax_return_on_average_assets', pre_tax_profit, average_assets),
            ('return_on_average_equity', profit, average_equity),
            ('interest_margin_to_gross_income', net_interest_income, gross_income),
            ('net_interest_margin', net_interest_income, assets),
            ('cost_to_income', costs, gross_income),
            ('cash_to_assets', cash, assets),
            ('liquid_assets_to_assets', liquid_assets, assets),
            ('loans_to_deposits', loans, deposits),
            ('uninsured_to_deposits', uninsured_deposits, deposits)
        ]::struct(indicator varchar, numerator double, denominator double)[]) as term
    from banks
),

sums as (
    select
        country,
        currency,
        frequency,
        period_end,
        term.indicator,
        sum(term.numerator) as numerator,
        sum(term.denominator) as denominator,
        count(*) as n_banks,
        sum(assets) as assets,
        string_agg(distinct flags, ',') as all_flags
    from terms
    -- Both sums come from the same banks.
    where term.numerator is not null and term.denominator is not null
    group by all
)

select
    country,
    currency,
    frequency,
    period_end,
    indicator,
    category,
    if(denominator > 0, numerator / denominator, null) as value,
    numerator,
    denominator,
    n_banks,
    share_of(assets, expected_assets) as assets_share,
    if(denominator > 0, 'ok', 'degenerate') as status,
    distinct_flags(concat_ws(',', flags_on(all_flags, inputs), sector_flags)) as flags,
    null as period_key,
    statement_date
from sums
inner join core.sectors using (country, currency, frequency, period_end)
inner join indicators using (indicator)
