-- One row for each return that a bank should send after each of its statements, at its usual interval. It is
-- `missing_from` the day after it is due, until that return or a later one is public.
-- dated: missing_from
with latest as (
    select
        bank_id,
        statement_date,
        min(known_on) as known_on,
        arg_min(usual_months, known_on) as usual_months,
        lead(min(known_on), 1, 'infinity'::date) over (partition by bank_id order by statement_date) as missing_until
    from core.latest_statements
    group by bank_id, statement_date
),

-- Where a statement has no published_on, nothing says that it was late. It is awaited until it would count.
undated as (
    select bank_id, period_end as statement_date, known_on from core.statement_rows where published_on is null
),

expected as (
    select
        latest.*,
        (bank_id, statement_date, known_on) in (select (bank_id, statement_date, known_on) from undated) as is_undated,
        unnest(range(usual_months, greatest($periods_months_after_last_data, usual_months) + 1, usual_months)) as months_on
    from latest
    -- Most returns come in time, and one that has come needs no row.
    where missing_until > statement_date + to_months(usual_months::integer) + to_days($statements_deadline_days::integer - 3)
),

dated as (
    select
        *,
        (statement_date + to_months(months_on::integer))::date as same_day,
        if(statement_date = last_day(statement_date), last_day(same_day), same_day) as expected_date,
        expected_date + $statements_deadline_days::integer as due_on,
        greatest(known_on, due_on + 1, if(is_undated, expected_date + $statements_publication_lag_days::integer, null)) as missing_from
    from expected
)

select bank_id, expected_date, due_on, missing_from, missing_until
from dated
inner join core.bank_lives using (bank_id)
where
    missing_from < missing_until
    and missing_from <= (select as_of from core.as_of_date)
    -- A bank that was rescued owes returns again once it has sent one.
    and coalesce(missing_from < least(closed_on, if(failed_on >= statement_date, failed_on, null)), true)
