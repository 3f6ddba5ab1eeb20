-- One row for each bank and period in which it is followed, with its last trading day in the period.
with last_days as (
    select bank_id, last_day(date) as month_end, max(date) as date from core.prices group by all
),

followed as (
    select banks.bank_id, periods.*, banks.currency, banks.failed_on, banks.first_price_date, banks.last_price_date
    from core.banks
    inner join core.periods
        on
            periods.period_end >= least(banks.first_price_date, banks.first_known_on)
            -- A failed bank is followed only for as long as it trades or reports.
            and (
                banks.failed_on is null
                or periods.period_start <= greatest(
                    banks.failed_on, banks.last_price_date, banks.last_statement_date
                )
            )
)

select
    followed.* exclude (first_price_date, last_price_date),
    if(last_days.date >= period_start, last_days.date, null) as price_date,
    coalesce(period_end >= first_price_date, false) as has_traded,
    coalesce(period_start > last_price_date, false) as is_after_last_price
from followed
asof left join last_days on followed.bank_id = last_days.bank_id and followed.period_end >= last_days.month_end
