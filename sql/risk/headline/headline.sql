-- One row for each bank and period, with its headline figures. The distance falls back to another method only
-- for want of a feed, never for a temporary gap, so that a bank's series does not hop between scales.
-- A bank whose prices have ended has none.
-- dated: period_end
with distances as (
    select risk.*
    from risk.default_risk as risk
    inner join core.bank_periods using (bank_id, frequency, period_end)
    where
        list_contains($default_risk_headline, method)
        -- Every bank has a book row, which outranks one with no prices. Leaving those out saves sorting them.
        and not (status = 'no_prices' and list_contains($default_risk_headline, 'book'))
        and (not is_after_last_price or $default_risk_headline[1] = 'book')
    qualify row_number() over (
        partition by bank_id, frequency, period_end
        order by
            status in ('no_prices', 'no_market_cap', 'no_rate'),
            status = 'no_prices',
            list_position($default_risk_headline, method)
    ) = 1
),

forecasts as (
    select bank_id, price_date, var, es from risk.period_forecasts where confidence = 0.99 and method = $market_risk_headline
)

select
    bank_id,
    frequency,
    period_end,
    periods.is_complete,
    periods.cutoff,
    periods.has_failed,
    periods.is_open,
    coalesce(distances.as_of_date, price_date) as as_of_date,
    distances.statement_date,
    distances.equity_value,
    distances.equity_vol,
    distances.default_point,
    distances.rate,
    distances.drift,
    distances.asset_value,
    distances.asset_vol,
    distances.method as dd_method,
    distances.dd,
    distances.pd,
    coalesce(distances.status, 'no_prices') as status,
    distances.flags,
    forecasts.var as var_99,
    forecasts.es as es_99,
    failure.probability_1 as failure_probability,
    failure.status as failure_status,
    failure.flags as failure_flags
from core.bank_periods as periods
inner join risk.failure_risk as failure using (bank_id, frequency, period_end)
left join distances using (bank_id, frequency, period_end)
left join forecasts using (bank_id, price_date)
-- The models read a few periods at a time.
order by period_end
