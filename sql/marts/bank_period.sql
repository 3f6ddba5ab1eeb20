-- grain: One wide row for each bank and period, with the headline figures for dashboards.
-- key: bank_id, frequency, period_end
-- patched: period_end
-- history: headline
with uses as (
    select $spreads_implied_is_headline and list_contains($spreads_methods::varchar[], 'implied') as uses_implied
),

structural as (
    select * rename (method as dd_method)
    from mart.fact_credit_spread
    where
        not (from uses)
        and maturity_years = $spreads_headline_maturity
        and method in ('merton', 'book')
        and status = 'ok'
),

-- The spreads that are on the market's scale.
market_level as (
    select bank_id, frequency, period_end, method, maturity_years, spread_bp, flags
    from mart.fact_credit_spread
    where method in ('calibrated', 'implied') and (method = 'calibrated' or (from uses)) and status = 'ok'
    qualify method = min(method) over (partition by bank_id, frequency, period_end)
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
        arg_max(level, severity) filter (list_contains($alerts_level_kinds::varchar[], kind)) as alert_level,
        arg_max(level, severity) filter (kind = 'model') as model_alert_level,
        arg_max(level, severity) filter (kind = 'data') as data_alert_level
    from risk.alert_measures
    group by all
),

joined as (
    select
        headline.*,
        alerts.alert_level,
        coalesce(overrides.alert_level, alerts.alert_level) as reviewed_alert_level,
        alerts.model_alert_level,
        alerts.data_alert_level,
        failure.lower_1 as failure_lower,
        failure.upper_1 as failure_upper,
        failure.grade_1 as failure_grade,
        failure.basis as failure_basis,
        failure.reasons as failure_reasons,
        failure.country_rank as failure_country_rank,
        failure.n_in_country as n_ranked_in_country,
        coalesce(market_level.method, if(structural.spread_bp is not null, dd_method, null)) as spread_method,
        coalesce(market_level.maturity_years, structural.maturity_years) as spread_maturity_years,
        coalesce(market_level.spread_bp, structural.spread_bp) as spread_bp,
        if(market_level.method is null, structural.flags, market_level.flags) as spread_flags,
        market.method as var_method,
        market.status as var_status,
        market.flags as var_flags,
        zones.zone,
        recommended.recommended_method,
        ratios.statement_date as ratios_statement_date,
        flags_on(
            ratios.flags, ['total_assets', 'total_equity', 'non_performing_loans', 'gross_loans', 'income', 'past_income', 'history']
        ) as ratios_flags,
        ratios.z_score,
        ratios.npl_ratio,
        ratios.roa,
        capital.capital_ratio,
        capital.flags as capital_flags
    from risk.headline
    left join alerts using (bank_id, frequency, period_end)
    left join core.overrides using (bank_id, frequency, period_end)
    inner join risk.failure_risk as failure using (bank_id, frequency, period_end)
    left join structural using (bank_id, frequency, period_end, dd_method)
    left join market_level using (bank_id, frequency, period_end)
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
    capital_flags,
    failure_probability,
    failure_lower,
    failure_upper,
    failure_grade,
    failure_basis,
    if(
        failure_probability is not null,
        -- Rounding keeps the last digit of a sum from breaking a tie.
        rank() over (partition by frequency, period_end order by round(ln(failure_probability), 9) desc nulls last),
        null
    ) as failure_rank,
    failure_reasons,
    failure_status,
    failure_flags,
    model_alert_level,
    data_alert_level,
    var_flags,
    null as period_key,
    is_open,
    reviewed_alert_level,
    failure_country_rank,
    n_ranked_in_country
from joined
inner join core.banks using (bank_id)
window history as (partition by bank_id, frequency order by period_end)
