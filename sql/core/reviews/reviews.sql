-- One row for each review. It is in force from its date to `last_day`, which is when it expires or the day before
-- the bank's next review. Reviews are mostly written after the last data, so they do not stop at the as-of date.
with merged as (
    select
        bank_id,
        date,
        author,
        arg_max(columns(['note', 'alert_level', 'approver', 'expires_on', 'load_id', 'line']), position)
    from screened.reviews
    semi join core.banks using (bank_id)
    where date <= coalesce($requested_as_of::date, 'infinity')
    group by bank_id, date, author
)

select
    *,
    least(expires_on, min(date) over later - 1, date '9999-12-31') as last_day,
    -- The clock plays no part, so that the same files give the same marts on any day.
    greatest(max(date) over (), (select as_of from core.as_of_date)) as latest_day
from merged
window later as (partition by bank_id order by date groups between 1 following and unbounded following)
