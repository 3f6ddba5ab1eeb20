select bank_id, frequency, period_end, method, asset_value, asset_vol, default_point, rate, status, flags
from model.default_risk
inner join chunk on bank_id = subject and period_end = month_end and method = part
order by bank_id, period_end, frequency, method
