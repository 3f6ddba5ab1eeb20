-- One row for each day on which a bank's latest statement changed: its capital against the minimum, and what a
-- shock can take from it. `flags` holds for every figure, and each other `_flags` only where its exposure is used.
with minimums as (
    select unnest($capital_minimums::struct(country varchar, risk_based double, leverage double)[], recursive := true)
),

dates as (
    select
        bank_id,
        period_end,
        known_on,
        stale_from,
        statement_flags,
        -- A bank with one statement may report only once a year.
        coalesce(period_end - max(period_end) over earlier, 365) as days_between_statements
    from core.latest_statements
    window earlier as (
        partition by bank_id order by period_end range between unbounded preceding and interval 1 day preceding
    )
),

items as (
    select
        *,
        coalesce(tier1_capital, cet1_capital) as tier1,
        coalesce(tier1 is not null and risk_weighted_assets > 0, false) as is_risk_based
    from dates
    inner join core.statements using (bank_id, period_end, known_on)
    inner join (select bank_id, country from core.banks) using (bank_id)
    left join minimums using (country)
)

select
    bank_id,
    period_end as statement_date,
    known_on,
    stale_from,
    known_on + (days_between_statements + $capital_overdue_after_days)::integer as overdue_after,
    case
        when statement_status <> 'ok' then statement_status
        when total_assets is null then 'no_equity'
        else 'ok'
    end as statement_status,
    total_assets,
    total_liabilities,
    is_risk_based,
    if(is_risk_based, tier1 + coalesce(tier2_capital, 0), total_equity) as capital,
    if(is_risk_based, risk_weighted_assets, total_assets) as capital_base,
    if(
        is_risk_based,
        coalesce(risk_based, $capital_minimum_ratio),
        coalesce(leverage, $capital_minimum_leverage_ratio)
    ) as minimum_ratio,
    coalesce(tier1, total_equity) as core_capital,
    gross_loans - coalesce(non_performing_loans, 0) as performing_loans,
    coalesce(fixed_rate_assets, investments, government_securities) as revalued_assets,
    -- An amount in this column is flagged, and must not overflow when rates fall.
    least(coalesce(fixed_rate_duration, $capital_assumed_duration), 100) as duration,
    government_securities,
    unrealised_losses,
    coalesce(uninsured_deposits, $capital_assumed_uninsured_share * deposits) as runnable_deposits,
    nullif(concat_ws(
        ',',
        statement_flags,
        if(total_equity < 0, 'negative_equity', null),
        if(not is_risk_based, 'leverage_basis', null),
        if(is_risk_based and tier2_capital is null, 'no_tier2', null),
        if(tier1_capital is null and cet1_capital is not null, 'cet1_for_tier1', null),
        -- A slip of a hundredfold or more in an item's unit lands outside these, and hardly any real bank does.
        -- The statement's own flags cover its loans, deposits and too large a tier 1 capital.
        if(
            is_risk_based and risk_weighted_assets / total_assets not between 0.01 and 5
            or 2 * total_assets < greatest(
                cet1_capital, tier2_capital, fixed_rate_assets, investments, government_securities,
                abs(unrealised_losses), uninsured_deposits
            )
            or abs(tier1) < 0.002 * total_equity
            or fixed_rate_duration > 30,
            'implausible_item',
            null
        )
    ), '') as flags,
    case when gross_loans is null then 'no_loans' when non_performing_loans is null then 'no_npl' end as credit_flags,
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
