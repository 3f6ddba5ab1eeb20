-- One row for each bank and period in which it is followed: whether it is open at the period's cutoff, and its
-- last trading day in the period. A bank is open until the day on which it fails or closes.
-- dated: period_end
with last_days as (
    select bank_id, last_day(date) as month_end, max(date) as date from core.prices group by all
),

followed as (
    from core.bank_lives
    inner join core.bank_currencies using (bank_id)
    inner join core.periods on period_end >= followed_from and period_start <= followed_until
)

select
    followed.bank_id,
    frequency,
    period_end,
    period_start,
    cutoff,
    is_complete,
    currency,
    coalesce(cutoff >= failed_on, false) as has_failed,
    coalesce(cutoff >= closed_on, false) as has_closed,
    not (has_failed or has_closed) as is_open,
    coalesce(period_start <= left_on, true) as began_open,
    exit_flags(cutoff, failed_on, closed_on) as exit_flags,
    if(last_days.date >= period_start, last_days.date, null) as price_date,
    -- A price from before a bank left is that of an open bank.
    exit_flags(coalesce(price_date, cutoff), failed_on, closed_on) as price_exit_flags,
    coalesce(period_end >= first_price_date, false) as has_traded,
    coalesce(period_start > last_price_date, false) as is_after_last_price
from followed
asof left join last_days on followed.bank_id = last_days.bank_id and followed.period_end >= last_days.month_end
