-- grain: One row for each bank, period, VaR method and confidence level: the forecast for the trading day after as_of_date.
-- key: bank_id, frequency, period_end, method, confidence
-- patched: period_end
-- revisions: var, es
-- inputs: prices, actions, market_risk
-- All that the methods share is settled first: joined after they have multiplied the rows, it outgrows the memory.
with periods as materialized (
    select
        periods.bank_id,
        frequency,
        period_end,
        periods.price_date,
        equity_value,
        case
            when not has_traded then 'no_prices'
            when periods.price_date is null then 'stale_prices'
            when not is_daily then 'no_daily_prices'
        end as price_status,
        value_flags
    from core.bank_periods as periods
    left join core.period_markets using (bank_id, frequency, period_end)
    left join core.forecast_days as days on periods.bank_id = days.bank_id and periods.price_date = days.date
    where not is_after_last_price and period_end >= $patch_from::date
),

wanted as (
    from periods
    cross join (select unnest($market_risk_methods) as method)
    cross join (select unnest($market_risk_levels)::double as confidence)
)

select
    bank_id,
    frequency,
    period_end,
    method,
    confidence,
    price_date as as_of_date,
    var,
    es,
    equity_value,
    equity_value * (1 - exp(-var)) as var_amount,
    equity_value * (1 - exp(-es)) as es_amount,
    coalesce(price_status, forecasts.status, 'insufficient_history') as status,
    if(var is not null, nullif(concat_ws(',', forecasts.flags, value_flags), ''), null) as flags
from wanted
left join risk.period_forecasts as forecasts using (bank_id, price_date, method, confidence)
