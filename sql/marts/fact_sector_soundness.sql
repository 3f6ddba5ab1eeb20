-- grain: One row for each country, currency, period and soundness indicator that some of its banks report, listed or not.
-- key: country, currency, frequency, period_end, indicator
-- patched: period_end
with banks as (
    select
        capital.country,
        capital.currency,
        frequency,
        capital.period_end,
        capital.flags,
        nullif(concat_ws(',', capital.flags, ratios.flags), '') as income_flags,
        statements.total_assets as assets,
        statements.total_equity as equity,
        coalesce(statements.tier1_capital, statements.cet1_capital) as tier1,
        tier1 + coalesce(statements.tier2_capital, 0) as regulatory_capital,
        nullif(statements.risk_weighted_assets, 0) as weighted_assets,
        statements.gross_loans as loans,
        statements.non_performing_loans as bad_loans,
        statements.loan_loss_allowance as allowance,
        bad_loans - allowance as net_bad_loans,
        statements.cash,
        statements.cash + statements.investments as liquid_assets,
        statements.deposits,
        statements.uninsured_deposits,
        ratios.net_income_ttm as profit,
        ratios.net_interest_margin * assets as net_interest_income,
        net_interest_income + ratios.non_interest_income_to_assets * assets as gross_income,
        ratios.non_interest_expense_to_assets * assets as costs
    from core.capital
    inner join core.period_ratios as held using (bank_id, frequency, period_end)
    inner join core.bank_ratios as ratios
        on held.bank_id = ratios.bank_id and held.statement_date = ratios.statement_date and held.known_on = ratios.known_on
    inner join core.statements
        on
            capital.bank_id = statements.bank_id
            and capital.statement_date = statements.period_end
            and capital.known_on = statements.known_on
    where is_in_sector and capital.period_end >= $patch_from::date
),

sectors as (
    select country, currency, frequency, period_end, sum(assets) as sector_assets from banks group by all
),

terms as (
    select * replace (unnest(terms) as terms)
    from (
        select
            country,
            currency,
            frequency,
            period_end,
            assets,
            flags,
            income_flags,
            [
                ('capital', 'capital_adequacy_ratio', regulatory_capital, weighted_assets),
                ('capital', 'tier1_ratio', tier1, weighted_assets),
                ('capital', 'equity_to_assets', equity, assets),
                ('asset_quality', 'npl_ratio', bad_loans, loans),
                ('asset_quality', 'net_npl_to_equity', net_bad_loans, equity),
                ('asset_quality', 'provisions_to_npl', allowance, bad_loans),
                ('earnings', 'roa', profit, assets),
                ('earnings', 'roe', profit, equity),
                ('earnings', 'net_interest_margin', net_interest_income, assets),
                ('earnings', 'cost_to_income', costs, gross_income),
                ('liquidity', 'cash_to_assets', cash, assets),
                ('liquidity', 'liquid_assets_to_assets', liquid_assets, assets),
                ('liquidity', 'loans_to_deposits', loans, deposits),
                ('liquidity', 'uninsured_to_deposits', uninsured_deposits, deposits)
            ]::struct(category varchar, indicator varchar, numerator double, denominator double)[] as terms
        from banks
    )
),

sums as (
    select
        country,
        currency,
        frequency,
        period_end,
        terms.category,
        terms.indicator,
        sum(terms.numerator) as numerator,
        sum(terms.denominator) as denominator,
        count(*) as n_banks,
        sum(assets) as assets,
        string_agg(distinct if(terms.category = 'earnings', income_flags, flags), ',') as all_flags
    from terms
    -- Both sums come from the same banks.
    where terms.numerator is not null and terms.denominator is not null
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
    least(assets / sector_assets, 1) as assets_share,
    if(denominator > 0, 'ok', 'degenerate') as status,
    nullif(array_to_string(list_sort(list_filter(
        list_distinct(string_split(all_flags, ',')),
        lambda flag: flag <> 'leverage_basis' and (category = 'capital' or flag not in ('no_tier2', 'cet1_for_tier1'))
    )), ','), '') as flags
from sums
inner join sectors using (country, currency, frequency, period_end)
