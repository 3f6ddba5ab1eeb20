-- One row for each version of a statement that has a flag. Every figure takes its share of them with `flags_on`.
-- A doubt about a whole statement also concerns those that follow it, for as many years as the book volatility
-- or the Z-score looks back: all their figures if it is lasting, and otherwise those that read their history.
with reached as (
    select
        statements.bank_id,
        statements.period_end,
        statements.known_on,
        doubt,
        statements.period_end = doubts.period_end and statements.known_on = doubts.known_on as is_own,
        if(is_own or is_lasting, items, 'history') as inputs
    from core.statement_doubts as doubts
    inner join core.statements on doubts.bank_id = statements.bank_id and statements.known_on >= doubts.known_on
    where
        is_own
        or (
            (items is null or is_lasting)
            and statements.period_end - doubts.period_end
            between if(is_lasting, 0, 1) and 366 * greatest($default_risk_book_years - 1, $ratios_z_score_years)
        )
),

doubts as (
    select bank_id, period_end, known_on, concat_ws(':', doubt, arg_max_null(inputs, is_own)) as flag
    from reached
    group by bank_id, period_end, known_on, doubt
),

flags as (
    select *, 1 as place from doubts
    union all
    select
        bank_id, period_end, known_on,
        'questioned_return' || if(bool_or(items is null), '', ':' || string_agg(items, ':' order by items)), 1
    from core.return_checks
    group by bank_id, period_end, known_on
    union all
    -- The trailing income of the next twelve months reads it too.
    select distinct later.bank_id, later.period_end, later.known_on, 'questioned_return:income', 1
    from core.return_checks as checks
    inner join core.statements as later
        on
            checks.bank_id = later.bank_id
            and later.known_on >= checks.known_on
            and later.period_end - checks.period_end between 1 and 370
    where items = 'income'
    union all
    select bank_id, period_end, known_on, 'negative_equity:total_equity', 2 from core.statements where total_equity < 0
    union all
    select bank_id, period_end, known_on, capital_flags, 3 from core.regulatory_capital where capital_flags is not null
)

select bank_id, period_end, known_on, string_agg(flag, ',' order by place, flag) as flags
from flags
group by all
