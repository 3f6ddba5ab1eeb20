-- grain: One row for each bank, period and stress scenario: the headline method fitted again to shocked inputs.
-- key: bank_id, frequency, period_end, scenario
-- patched: period_end
with stress as (
    from model.stress
    union all by name
    -- The headline method has no feed, and so passed through no model.
    select bank_id, frequency, period_end, dd_method, unnest($stress_names::varchar[]) as scenario, status
    from risk.headline
    where (status = 'no_prices' and dd_method is not null) or (status = 'no_statement' and dd_method = 'book')
),

calibrated as (
    select bank_id, frequency, period_end, maturity_years, spread_bp, cushion, cushion_slope
    from model.credit_spreads
    inner join model.spread_fits using (bank_id, frequency, period_end, method, status)
    where method = 'calibrated' and status = 'ok'
),

joined as (
    select
        stress.*,
        headline.dd as base_dd,
        headline.pd as base_pd,
        calibrated.maturity_years as quote_maturity,
        calibrated.spread_bp as base_calibrated_bp,
        -- The bank moves along the fitted line, and the credit market's level stays where it is.
        calibrated.spread_bp * pow(stress.cushion / calibrated.cushion, calibrated.cushion_slope) as calibrated_bp
    from stress
    inner join risk.headline using (bank_id, frequency, period_end, dd_method)
    left join calibrated using (bank_id, frequency, period_end)
)

select
    bank_id,
    frequency,
    period_end,
    scenario,
    dd_method,
    equity_value,
    equity_vol,
    rate,
    asset_value,
    asset_vol,
    dd,
    base_dd,
    pd,
    base_pd,
    case
        when calibrated_bp is not null then 'calibrated'
        when model_spread_bp is not null then dd_method
    end as spread_method,
    case
        when calibrated_bp is not null then quote_maturity
        when model_spread_bp is not null then $spreads_headline_maturity
    end as spread_maturity_years,
    coalesce(calibrated_bp, model_spread_bp) as spread_bp,
    if(calibrated_bp is null, base_model_spread_bp, base_calibrated_bp) as base_spread_bp,
    model_spread_bp,
    base_model_spread_bp,
    status,
    flags
from joined
