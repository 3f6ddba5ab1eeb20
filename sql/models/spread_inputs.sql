select bank_id, frequency, period_end, method, asset_value, asset_vol, default_point, rate, status, flags
from model.default_risk
where method in (select unnest($spreads_methods::varchar[]))
