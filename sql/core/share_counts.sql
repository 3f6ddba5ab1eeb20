-- One row for each day on which a bank's latest known share count changed, for as-of joins.
-- Counts are restated in shares before any split, so that later splits can move them.
with counts as (
    select bank_id, date as counted_on, date as known_on, shares_outstanding, 2 as preference
    from core.prices
    where shares_outstanding is not null
    union all
    select bank_id, period_end, known_on, shares_outstanding, 1
    from core.statements
    where shares_outstanding is not null
),

latest as (
    select *
    from counts
    qualify
        counted_on = max(counted_on) over (partition by bank_id order by known_on)
        and row_number() over (partition by bank_id, known_on order by counted_on desc, preference desc) = 1
)

select
    latest.bank_id,
    known_on,
    counted_on,
    shares_outstanding / coalesce(actions.split_factor, 1) as original_shares
from latest
asof left join core.actions on latest.bank_id = actions.bank_id and latest.counted_on >= actions.ex_date
