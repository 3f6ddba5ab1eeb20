select date, log_return
from core.returns
where bank_id = $bank_id and day_no > 1
order by date
