-- One row for each bank and trading day, as the origin of a forecast: its caveats and what came next.
select
    bank_id,
    date,
    day_no,
    log_return,
    next_date,
    next_return,
    price_flags.flags
from core.returns
left join core.price_flags using (bank_id, date)
