-- grain: One wide row for each bank and period, with the headline figures for dashboards.
-- key: bank_id, frequency, period_end
-- patched: period_end
-- revisions: dd, spread_bp, var_99, z_score, npl_ratio
with spreads as (
    select * rename (method as dd_method)
    from mart.fact_credit_spread
    where maturity_years = $spreads_headline_maturity and method in ('merton', 'book') and status = 'ok'
),

calibrated as (
    select * from mart.fact_credit_spread where method = 'calibrated' and status = 'ok'
),

market as (
    select * from mart.fact_market_risk where method = $market_risk_headline and confidence = 0.99
),

zones as (
    select *
    from model.var_backtests
    where method = $market_risk_headline and confidence = 0.99 and span = 'trailing_250'
),

recommended as (
    select * from mart.fact_var_recommendation where confidence = 0.99
),

alerts as (
    select
        bank_id,
        frequency,
        period_end,
        arg_max(level, list_position(['none', 'watch', 'warning', 'critical'], level)) as alert_level
    from core.alert_measures
    group by all
),

joined as (
    select
        headline.*,
        alerts.alert_level,
        coalesce(calibrated.method, if(spreads.spread_bp is not null, dd_method, null)) as spread_method,
        coalesce(calibrated.maturity_years, spreads.maturity_years) as spread_maturity_years,
        coalesce(calibrated.spread_bp, spreads.spread_bp) as spread_bp,
        if(calibrated.method is null, spreads.flags, calibrated.flags) as spread_flags,
        market.method as var_method,
        market.status as var_status,
        zones.zone,
        recommended.recommended_method,
        ratios.statement_date as ratios_statement_date,
        ratios.flags as ratios_flags,
        ratios.z_score,
        ratios.npl_ratio,
        ratios.roa,
        capital.capital_ratio,
        capital.flags as capital_flags
    from core.headline
    left join alerts using (bank_id, frequency, period_end)
    left join spreads using (bank_id, frequency, period_end, dd_method)
    left join calibrated using (bank_id, frequency, period_end)
    left join market using (bank_id, frequency, period_end)
    left join zones using (bank_id, frequency, period_end)
    left join recommended using (bank_id, frequency, period_end)
    left join core.period_ratios as ratios using (bank_id, frequency, period_end)
    left join core.capital using (bank_id, frequency, period_end)
    -- The change reads the period before.
    where period_end >= $patch_from::date - 366
)

select
    bank_id,
    frequency,
    period_end,
    is_complete,
    name,
    country,
    currency,
    bank_type,
    ownership,
    as_of_date,
    statement_date,
    equity_value,
    equity_vol,
    dd_method,
    dd,
    pd,
    -- Book distances are on another scale than market ones, so each kind is ranked apart.
    if(
        dd is not null,
        rank() over (partition by frequency, period_end, dd_method = 'book' order by dd nulls last),
        null
    ) as rank,
    if(dd_method = lag(dd_method) over history, dd - lag(dd) over history, null) as change,
    alert_level,
    status,
    flags,
    spread_method,
    spread_maturity_years,
    spread_bp,
    spread_flags,
    var_method,
    var_99,
    es_99,
    var_status,
    zone,
    recommended_method,
    ratios_statement_date,
    ratios_flags,
    z_score,
    npl_ratio,
    roa,
    capital_ratio,
    capital_flags
from joined
inner join mart.dim_bank using (bank_id)
window history as (partition by bank_id, frequency order by period_end)
