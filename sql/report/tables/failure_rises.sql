-- The open banks whose failure probability rose most in each period, by percentage points.
with changes as (
    select
        bank_id,
        period_end,
        is_open,
        failure_probability,
        lag(failure_probability) over (partition by bank_id order by period_end) as earlier_probability
    from mart.bank_period
    where frequency = $frequency
)

select * exclude (is_open)
from changes
-- A smaller rise is no news.
where is_open and failure_probability - earlier_probability >= greatest(0.001, earlier_probability / 10)
qualify row_number() over (partition by period_end order by earlier_probability - failure_probability, bank_id) <= $most_falls
order by period_end, earlier_probability - failure_probability, bank_id
