-- One row for each period from the first data to the running one.
-- dated: period_end
with frequencies as (
    select frequency, case frequency when 'month' then 1 when 'quarter' then 3 else 12 end as months
    from (select unnest($periods_frequencies) as frequency)
),

span as (
    select min(followed_from) as first_date, (from core.as_of_date) as as_of
    from core.bank_lives
),

starts as (
    select
        *,
        unnest(generate_series(date_trunc(frequency, first_date), as_of::timestamp, to_months(months))) as start
    from frequencies
    cross join span
)

select
    frequency,
    (start + to_months(months))::date - 1 as period_end,
    start::date as period_start,
    least(period_end, as_of) as cutoff,
    period_end <= as_of as is_complete
from starts
