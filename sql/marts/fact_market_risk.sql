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
        price_date,
        equity_value,
        case
            when not has_traded then 'no_prices'
            when price_date is null then 'stale_prices'
            when not is_daily then 'no_daily_prices'
        end as price_status,
        nullif(concat_ws(
            ',',
            if(contains(calendar_flags, 'calendar_mismatch'), 'calendar_mismatch', null),
            value_flags,
            if(cutoff - price_date > $checks_gap_days, 'old_price', null),
            if(price_date >= failed_on, 'after_failure', null),
            if(price_date >= closed_on, 'after_closure', null)
        ), '') as period_flags
    from core.bank_periods as periods
    left join core.equity on periods.bank_id = equity.bank_id and price_date = equity.date
    left join core.forecast_days as days on periods.bank_id = days.bank_id and price_date = days.date
    where not is_after_last_price and period_end >= $patch_from::date
),

wanted as (
    from periods
    cross join (select unnest($market_risk_methods) as method)
    cross join (select unnest($market_risk_levels)::double as confidence)
),

-- Only a month's last price can end a period.
forecasts as (
    select * rename (origin_date as price_date)
    from model.var_forecasts
    where date is null or last_day(origin_date) < date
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
    if(var is not null, nullif(concat_ws(',', forecasts.flags, period_flags), ''), null) as flags
from wanted
left join forecasts using (bank_id, price_date, method, confidence)
