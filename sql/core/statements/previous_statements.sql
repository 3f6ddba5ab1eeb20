-- One row for each version of a statement that has one before it, with the figures of that earlier statement as they
-- were known then. The balances of any bank that it has taken over in between are added.
with ordered as (
    select
        bank_id,
        period_end,
        known_on,
        month_no,
        max(period_end) over (
            partition by bank_id order by known_on, period_end rows between unbounded preceding and 1 preceding
        ) as latest_before
    from core.statements
),

dated as (
    select bank_id, period_end, known_on, month_no, latest_before as previous_date from ordered where latest_before < period_end
    union all
    -- Restatements, and statements that came out of turn.
    select own.bank_id, own.period_end, own.known_on, own.month_no, max(other.period_end)
    from ordered as own
    inner join ordered as other
        on own.bank_id = other.bank_id and own.period_end > other.period_end and own.known_on >= other.known_on
    where own.latest_before >= own.period_end
    group by all
),

absorbed as (
    select
        dated.bank_id,
        period_end,
        dated.known_on,
        {{money_balances: if(count(@) = count(*), sum(@), null) as @}}
    from dated
    inner join core.absorbed_pasts as pasts
        on dated.bank_id = pasts.bank_id and previous_date = past_date and period_end >= since and dated.known_on >= pasts.known_on
    group by all
)

select
    dated.bank_id,
    dated.period_end,
    dated.known_on,
    dated.month_no,
    previous_date,
    dated.month_no - past.month_no as months_between,
    absorbed.bank_id is not null as has_merged,
    past.period_months,
    {{income_items: past.@}},
    {{money_balances: past.@ + if(has_merged, absorbed.@, 0) as @}}
from dated
asof inner join core.statements as past
    on dated.bank_id = past.bank_id and previous_date = past.period_end and dated.known_on >= past.known_on
left join absorbed
    on dated.bank_id = absorbed.bank_id and dated.period_end = absorbed.period_end and dated.known_on = absorbed.known_on
