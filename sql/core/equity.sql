-- view: One row for each bank and day that ends a period: market value, and the returns of the window up to it.
select
    windows.* exclude (spacing_flag),
    market_values.* exclude (bank_id, date, statement_date, book_equity),
    nullif(concat_ws(',', spacing_flag, if(mismatches.bank_id is not null, 'calendar_mismatch', null)), '') as calendar_flags
from core.return_windows as windows
inner join core.market_values using (bank_id, date)
left join core.calendar_mismatches as mismatches
    on windows.bank_id = mismatches.bank_id and last_day(windows.date) = month_end
