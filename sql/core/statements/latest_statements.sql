-- One row for each day from which a bank's latest statement is another one, or has gone stale. An as-of join on
-- `holds_from` finds it. A late restatement of an old period does not displace a newer period.
with latest as (
    select
        bank_id, period_end, known_on, stale_from, statement_status, flags, total_assets, total_liabilities, total_equity
    from core.statements
    left join core.statement_flags using (bank_id, period_end, known_on)
    qualify period_end = max(period_end) over (partition by bank_id order by known_on)
),

spaced as (
    select
        *,
        lead(known_on, 1, 'infinity'::date) over (partition by bank_id order by known_on) as replaced_on,
        -- A bank with one statement may report only once a year.
        coalesce(period_end - max(period_end) over earlier, 365) as days_between_statements
    from latest
    window earlier as (
        partition by bank_id order by period_end range between unbounded preceding and interval 1 day preceding
    )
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
    known_on + (days_between_statements + $capital_overdue_after_days)::integer as next_due_by,
    total_assets,
    total_liabilities,
    total_equity,
    status,
    flags
from states
