-- grain: One row for each bank, period, VaR method and confidence level: the forecast for the trading day after as_of_date.
-- key: bank_id, frequency, period_end, method, confidence
-- patched: period_end
-- revisions: var, es
-- inputs: prices, actions, market_risk
with wanted as (
    select periods.*, method, confidence, equity_value, value_flags, calendar_flags, is_daily
    from core.bank_periods as periods
    left join core.equity on periods.bank_id = equity.bank_id and price_date = equity.date
    left join core.forecast_days as days on periods.bank_id = days.bank_id and price_date = days.date
    cross join (select unnest($market_risk_methods) as method)
    cross join (select unnest($market_risk_levels)::double as confidence)
    where not is_after_last_price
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
    case
        when not has_traded then 'no_prices'
        when price_date is null then 'stale_prices'
        when not is_daily then 'no_daily_prices'
        else coalesce(forecasts.status, 'insufficient_history')
    end as status,
    if(
        var is not null,
        nullif(concat_ws(
            ',',
            forecasts.flags,
            if(contains(calendar_flags, 'calendar_mismatch'), 'calendar_mismatch', null),
            value_flags,
            if(cutoff - price_date > $checks_gap_days, 'old_price', null),
            if(price_date >= failed_on, 'after_failure', null),
            if(price_date >= closed_on, 'after_closure', null)
        ), ''),
        null
    ) as flags
from wanted
left join forecasts using (bank_id, price_date, method, confidence)
