-- One row for each day from which a bank's latest statement is another one, or has gone stale. An as-of join on
-- `holds_from` finds it. A late restatement of an old period does not displace a newer period.
with latest as (
    select
        bank_id, period_end, known_on, stale_from, statement_status, flags, total_assets, total_liabilities, total_equity,
        is_other_scope
    from core.statements
    left join core.statement_flags using (bank_id, period_end, known_on)
    qualify period_end = max(period_end) over (partition by bank_id order by known_on)
),

-- The middle one of its last three intervals, so that one missed or extra return changes nothing.
rhythms as (
    select
        bank_id,
        period_end,
        quantile_disc(least(months_between, 12), 0.5) over (partition by bank_id order by period_end rows 2 preceding) as months
    from core.previous_statements
    semi join (select bank_id, period_end, min(known_on) as known_on from latest group by all) using (bank_id, period_end, known_on)
    where months_between > 0
),

spaced as (
    select
        latest.*,
        lead(known_on, 1, 'infinity'::date) over (partition by latest.bank_id order by known_on) as replaced_on,
        -- A bank with one statement may report only once a year.
        coalesce(months, 12) as usual_months
    from latest
    asof left join rhythms on latest.bank_id = rhythms.bank_id and latest.period_end >= rhythms.period_end
),

states as (
    select *, known_on as holds_from, statement_status as status from spaced where known_on < stale_from
    union all
    select *, greatest(known_on, stale_from), 'stale_statement' from spaced where stale_from < replaced_on
)

select
    bank_id,
    holds_from,
    period_end as statement_date,
    known_on,
    usual_months,
    (known_on + to_months(usual_months::integer))::date + $capital_overdue_after_days::integer as next_due_by,
    -- A statement that does not give its scope is taken to be of the one in use.
    is_other_scope <> ($statements_scope = 'group') as is_consolidated,
    total_assets,
    total_liabilities,
    total_equity,
    status,
    flags
from states
