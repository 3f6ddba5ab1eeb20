-- grain: One row for each return that a bank has sent, or that is past its deadline.
-- key: bank_id, statement_date
with received as (
    select
        bank_id,
        period_end as statement_date,
        period_end + $statements_deadline_days::integer as due_on,
        arg_min_null(published_on, (known_on, published_on is null)) as received_on
    from core.statement_rows
    where known_on <= (select as_of from core.as_of_date)
    group by bank_id, period_end
)

select
    *,
    if(received_on is null, null, greatest(received_on - due_on, 0)) as days_late,
    if(days_late > 0, 'late', 'on_time') as status
from received
union all
select bank_id, expected_date, due_on, null, (select as_of from core.as_of_date) - due_on, 'missing'
from (select distinct bank_id, expected_date, due_on from core.expected_returns) as expected
-- A year of 52 weeks, or a lunar one, ends on another day each time.
anti join received on expected.bank_id = received.bank_id and abs(expected_date - statement_date) < 15
