select bank_id, frequency, period_end, method
from new_rows.fact_default_risk
where if(
    status = 'ok',
    (dd is not null and asset_value > 0 and asset_vol > 0 and pd between 0 and 1 and pd_logit between 0 and 1)
    is not true,
    coalesce(dd, pd, pd_logit, asset_value, asset_vol) is not null
)
