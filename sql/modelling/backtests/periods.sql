select bank_no, bank_id, frequency, period_end, period_start, price_date
from core.bank_periods
inner join $starts using (bank_id)
inner join $chunk on bank_id = subject and period_end = month_end
where price_date is not null
order by bank_no, period_end, frequency
