select bank_id, frequency, period_end, method, confidence
from new_rows.fact_market_risk
qualify var < lag(var) over (partition by bank_id, frequency, period_end, method order by confidence)
