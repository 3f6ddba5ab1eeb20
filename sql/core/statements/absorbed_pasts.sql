-- One row for each date of an acquirer's statements and each bank that it took over later, with that bank's
-- statement of the time as it was first published. Added to the acquirer's, they make the past of the merged bank.
with firsts as (
    from core.statements
    where bank_id in (select absorbed_id from core.mergers)
    qualify known_on = min(known_on) over (partition by bank_id, period_end)
),

dates as (
    select distinct bank_id, absorbed_id, since, period_end as past_date, currency
    from core.mergers
    inner join core.statements using (bank_id)
    inner join core.bank_currencies using (bank_id)
    where period_end < closed_on
)

select
    dates.bank_id,
    past_date,
    since,
    known_on,
    {{money_balances}}
from dates
asof inner join firsts on absorbed_id = firsts.bank_id and past_date >= period_end
inner join core.bank_currencies as absorbed on absorbed_id = absorbed.bank_id and dates.currency = absorbed.currency
where past_date < stale_from
