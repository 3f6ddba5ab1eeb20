with forecasts as (
    select bank_id, date, method, confidence, var, es, status from new_rows.fact_var_daily
    union all
    select bank_id, period_end, method, confidence, var, es, status from new_rows.fact_market_risk
)

select bank_id, date, method, confidence
from forecasts
where if(status = 'ok', (var > 0 and es >= var) is not true, coalesce(var, es) is not null)
