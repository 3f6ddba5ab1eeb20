-- One row for each version of a statement: its figures as they were known from `known_on`.
-- Only liabilities are certain to be there, and only if `statement_status` is ok.
-- core.statement_flags has the doubts.
-- dated: known_on
with public_rows as not materialized (
    select *, coalesce({{income_items}}) is not null as has_income
    from core.statement_rows
    where known_on <= (select as_of from core.as_of_date)
),

-- Most statements come in one row, and need none of the work of combining.
contested as (
    select bank_id, period_end from public_rows group by all having count(*) > 1
),

-- A later published_on outranks an earlier one, whichever was loaded first. A row with no date
-- ranks below those, unless it came in a later run: then it corrects the first publication.
ranked as (
    select
        *,
        coalesce(
            published_on,
            min(published_on) over (
                partition by bank_id, period_end order by run_id range between unbounded preceding and 1 preceding
            ),
            '-infinity'
        ) as rank_date
    from public_rows
    semi join contested using (bank_id, period_end)
),

-- The rows of each version. Two scopes are never mixed, and a blank span is filled only from the same file,
-- or from a row with the same income.
parts as (
    select
        versions.known_on,
        ranked.* exclude (known_on) replace (
            coalesce(
                period_months,
                arg_max(period_months, (rank_date, position)) over version_rows_of_file,
                if(net_income is not null, arg_max(period_months, (rank_date, position)) over same_income, null)
            ) as period_months
        )
    from (select distinct bank_id, period_end, known_on from ranked) as versions
    inner join ranked
        on
            versions.bank_id = ranked.bank_id
            and versions.period_end = ranked.period_end
            and versions.known_on >= ranked.known_on
    window
        version_rows as (partition by ranked.bank_id, ranked.period_end, versions.known_on),
        version_rows_of_file as (partition by ranked.bank_id, ranked.period_end, versions.known_on, file, scope),
        same_income as (partition by ranked.bank_id, ranked.period_end, versions.known_on, net_income)
    qualify not (is_other_scope and coalesce(bool_or(scope = $statements_scope) over version_rows, false))
),

-- The row that gives net income sets the span, and income over any other span is left out.
spanned as (
    select
        *,
        arg_max_null(period_months, (net_income is not null, has_income, rank_date, position))
            over (partition by bank_id, period_end, known_on) as income_months
    from parts
),

combined as (
    select
        bank_id,
        period_end,
        known_on,
        any_value(income_months) as period_months,
        arg_max(columns(['load_id', 'line', {{balance_items: '@'}}]), (rank_date, position)),
        arg_max(columns([{{income_items: '@'}}]), (rank_date, position))
            filter (period_months is not distinct from income_months),
        arg_max_null(adjusted_through, (rank_date, position)) filter (shares_outstanding is not null) as adjusted_through,
        bool_or(is_other_scope) as is_other_scope,
        bool_or(includes_equity) as includes_equity,
        max(exchange_flag) as exchange_flag,
        bool_or(is_foreign) and bool_or(currency is null and coalesce({{money_items}}) is not null) as mixes_currencies
    from spanned
    group by bank_id, period_end, known_on
    union all by name
    select
        bank_id, period_end, known_on, load_id, line, period_months, {{items}},
        adjusted_through, is_other_scope, includes_equity, exchange_flag
    from public_rows
    anti join contested using (bank_id, period_end)
),

-- Assets and liabilities may have come from different files.
with_totals as (
    select
        * exclude (total_assets, total_liabilities, total_equity, includes_equity),
        combined.includes_equity or includes_equity(total_assets, total_liabilities) as includes_equity,
        unnest(balance_totals(total_assets, total_liabilities, total_equity))
    from combined
)

select
    * replace (
        coalesce(short_term_liabilities, total_liabilities - long_term_liabilities) as short_term_liabilities,
        coalesce(long_term_liabilities, total_liabilities - short_term_liabilities) as long_term_liabilities
    ),
    -- A year of 52 or 53 weeks that ends in the first days of a month belongs to the month before.
    datediff('month', date '1900-01-01', period_end - 10) as month_no,
    (period_end + 1 + to_months($statements_stale_after_months::integer))::date as stale_from,
    case
        when total_liabilities is not null then 'ok'
        when includes_equity then 'liabilities_include_equity'
        when exchange_flag = 'no_exchange_rate' then 'no_exchange_rate'
    end as statement_status
from with_totals
where statement_status is not null
