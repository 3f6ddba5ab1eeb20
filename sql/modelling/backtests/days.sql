-- The trading days that some banks' backtests read.
select bank_no, date, day_no, tested_return as log_return
from core.forecast_days
inner join $starts using (bank_id)
where day_no >= first_day_no and date <= last_date and bank_id between $first_bank and $last_bank
order by bank_no, date
