-- grain: One row for each bank, trading day with a full window before it, VaR method and confidence level.
-- key: bank_id, date, method, confidence
-- order: none, as sorting so many rows would take longer than building them
with days as (
    select returns.bank_id, previous_date, returns.date, log_return, price_flags.flags
    from core.returns
    left join core.price_flags on returns.bank_id = price_flags.bank_id and previous_date = price_flags.date
)

select
    forecasts.bank_id,
    date,
    method,
    confidence,
    var,
    es,
    log_return as realised_return,
    log_return < -var as is_violation,
    status,
    if(status = 'ok', nullif(concat_ws(',', days.flags, forecasts.flags), ''), null) as flags
from model.var_forecasts as forecasts
inner join days on forecasts.bank_id = days.bank_id and origin_date = previous_date
