-- One row for each version of a statement and each doubt about its meaning.
-- `is_lasting` marks those that spoil a comparison with other years, and so the figures of later statements.
-- `items` names those that it concerns, between colons, and is null for the whole statement.
with steps as (
    select
        bank_id, period_end, known_on, load_id, line, total_assets, total_liabilities, total_equity,
        net_income, gross_loans, deposits, tier1_capital, includes_equity, exchange_flag, mixes_currencies,
        is_other_scope <> lag(is_other_scope) over in_order as changes_scope,
        ln(coalesce(
            total_assets / merged_assets,
            total_assets / lag(total_assets ignore nulls) over in_order,
            total_liabilities / lag(total_liabilities ignore nulls) over in_order
        )) as growth,
        ln(abs(nullif(total_equity, 0) / nullif(lag(total_equity) over in_order, 0))) as equity_growth,
        abs(period_end - lag(period_end) over in_order) / 365.25 as years
    from core.statements
    left join (
        select bank_id, period_end, known_on, total_assets as merged_assets from core.previous_statements where has_merged
    ) using (bank_id, period_end, known_on)
    window in_order as (partition by bank_id order by known_on, period_end)
),

-- The latest row that each file has for a statement, whether or not it is the one in use.
file_totals as (
    select
        bank_id,
        period_end,
        published_on,
        scope,
        currency,
        file,
        arg_max(coalesce(total_assets, total_liabilities + total_equity, total_liabilities), position) as total,
        arg_max(total_assets is null and total_equity is null, position) as is_liabilities,
        arg_max_null(period_months, position) as period_months,
        arg_max([{{money_balances}}], position) as balances,
        arg_max([{{income_items}}], position) as incomes
    from screened.valid_statements
    inner join meta.loads using (load_id)
    where (bank_id, period_end) in (
        select (bank_id, period_end) from screened.valid_statements group by bank_id, period_end having min(load_id) < max(load_id)
    )
    group by all
),

differences as (
    select
        one.bank_id,
        one.period_end,
        printf('%s and %s', one.file, other.file) as files,
        coalesce(one.published_on, one.period_end) as since,
        coalesce(one.is_liabilities = other.is_liabilities and abs(ln(one.total / other.total)) > 2 * $feeds_balance_tolerance, false)
            as differ_in_totals,
        list_bool_or([
            abs(pair[1] - pair[2]) > 2 * $feeds_balance_tolerance * greatest(abs(pair[1]), abs(pair[2]))
            for pair in list_zip(one.balances, other.balances)
            || if(one.period_months is not distinct from other.period_months, list_zip(one.incomes, other.incomes), [])
        ]) as differ_in_items
    from file_totals as one
    inner join file_totals as other using (bank_id, period_end)
    where
        one.file < other.file
        and one.published_on is not distinct from other.published_on
        and coalesce(one.scope = other.scope, true)
        and coalesce(one.currency = other.currency, true)
),

conflicts as (
    select bank_id, period_end, min(files) as files, min(since) as since, bool_or(differ_in_totals) as differ_in_totals
    from differences
    where differ_in_totals or differ_in_items
    group by all
),

-- Under IAS 29, each report gives the year before again in the money of its own date.
indexed as (
    select
        bank_id, period_end, known_on, load_id, line,
        total_assets / lag(total_assets) over versions as factor
    from core.statements
    window versions as (partition by bank_id, period_end order by known_on)
    qualify
        factor between 1.05 and 50
        and abs(total_equity / lag(total_equity) over versions / factor - 1) < 0.02
        and period_end < max(period_end) over (partition by bank_id, known_on)
),

judged as (
    select
        steps.*,
        files,
        differ_in_totals,
        -- A change of unit or currency moves assets and equity alike, as a young bank's growth does not.
        (abs(growth) > ln($checks_jump_ratio) + 0.25 * greatest(years - 1, 0) and coalesce(abs(growth - equity_growth) < 0.5, true))
        or abs(growth) > ln(50)
        or abs(equity_growth) > ln(300) as has_jumped,
        greatest(gross_loans, deposits, tier1_capital, abs(net_income)) > 2 * total_assets as has_huge_item,
        abs(total_assets - total_liabilities - total_equity) > $feeds_balance_tolerance * total_assets as is_unbalanced
    from steps
    left join conflicts
        on steps.bank_id = conflicts.bank_id and steps.period_end = conflicts.period_end and known_on >= since
),

-- A slip of a hundredfold or more in an item's unit lands outside these bounds, and hardly any real bank does.
misfits as (
    select
        bank_id, period_end, known_on, load_id, line,
        nullif(concat_ws(
            ':',
            if(weighted_assets / total_assets not between 0.01 and 5, 'risk_weighted_assets', null),
            if(abs(tier1) < 0.002 * total_equity or (tier1_capital is null and tier1 > 2 * total_assets), 'tier1_capital', null),
            if(cet1_capital > 2 * total_assets, 'cet1_capital', null),
            if(tier2_capital > 2 * total_assets, 'tier2_capital', null),
            if(fixed_rate_assets > 2 * total_assets, 'fixed_rate_assets', null),
            if(investments > 2 * total_assets, 'investments', null),
            if(government_securities > 2 * total_assets, 'government_securities', null),
            if(abs(unrealised_losses) > 2 * total_assets, 'unrealised_losses', null),
            if(uninsured_deposits > 2 * total_assets, 'uninsured_deposits', null),
            if(fixed_rate_duration > 30, 'fixed_rate_duration', null)
        ), '') as items
    from core.statements
    left join core.regulatory_capital using (bank_id, period_end, known_on)
),

doubts (doubt, is_lasting, bank_id, period_end, known_on, load_id, line, detail) as (
    select
        'statement_jump', true, bank_id, period_end, known_on, load_id, line,
        printf('the balance sheet is %.4g times the one before', exp(growth))
        || coalesce(printf(', and equity %.4g times', exp(equity_growth)), '') || '; check their unit, currency and scope'
    from judged where has_jumped
    union all
    select
        'item_out_of_scale', true, bank_id, period_end, known_on, load_id, line,
        'loans, deposits, capital or income are over twice the total assets; check their units'
    from judged where has_huge_item
    union all
    select
        'mixed_scope', true, bank_id, period_end, known_on, load_id, line,
        'this statement and the one before differ in scope: one is solo, and the other is not'
    from judged where changes_scope
    union all
    select
        'conflicting_statements', differ_in_totals, bank_id, period_end, known_on, load_id, line,
        files || ' give different ' || if(differ_in_totals, 'totals', 'figures')
        || '; state the scope or published_on of each, or correct or withdraw one'
    from judged where files is not null
    union all
    select
        'mixed_currencies', true, bank_id, period_end, known_on, load_id, line,
        'one file gives the statement in a foreign currency, and another states none; state it in both'
    from judged where mixes_currencies
    union all
    select
        exchange_flag, false, bank_id, period_end, known_on, load_id, line,
        'the statement is not in the bank''s currency; give the rate at its date as a macro series named like USD/HKD'
    from judged where exchange_flag is not null
    union all
    select
        'liabilities_include_equity', false, bank_id, period_end, known_on, load_id, line,
        'total liabilities equal total assets, so they seem to include equity; give total_equity'
    from judged where includes_equity and coalesce(total_equity, 0) = 0
    union all
    select
        'unbalanced_statement', false, bank_id, period_end, known_on, load_id, line,
        'assets are not liabilities plus equity; equity may lack minority interests, or files may disagree'
    from judged where is_unbalanced
)

select *, null::varchar as items from doubts
union all
select
    'implausible_item', false, bank_id, period_end, known_on, load_id, line,
    'out of scale with the totals: ' || replace(items, ':', ', ') || '; check the units, and that no ratio stands for an amount',
    items
from misfits
where items is not null
union all
select
    'restated_for_inflation', true, bank_id, period_end, known_on, load_id, line,
    printf('assets and equity are both restated %.3g-fold, as for inflation; load each period only as first published', factor),
    'income:past_income:history'
from indexed
