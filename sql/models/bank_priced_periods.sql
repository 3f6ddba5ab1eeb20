select frequency, period_end, period_start, price_date
from core.bank_periods
where bank_id = $bank_id and price_date is not null
order by frequency, period_end
