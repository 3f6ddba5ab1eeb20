-- The figures of `$measures` that the study panel lacks, for the bank-periods of `$panel`.
with default_risk as (
    select
        bank_id,
        period_end,
        measure_no,
        case figure when 'dd' then dd when 'pd' then pd when 'pd_logit' then pd_logit else asset_vol end as value,
        flags is not null as is_flagged
    from model.default_risk
    inner join $measures using (method)
    where frequency = $frequency and figure in ('dd', 'pd', 'pd_logit', 'asset_vol')
),

-- At the headline maturity, or at the only one that the method has.
spreads as (
    select bank_id, period_end, measure_no, spread_bp as value, flags is not null as is_flagged
    from model.credit_spreads
    inner join (from $measures where figure = 'spread_bp') using (method)
    where frequency = $frequency
    qualify row_number() over (
        partition by bank_id, period_end, measure_no order by abs(maturity_years - $spreads_headline_maturity)
    ) = 1
),

-- The implied spread is not stored with the others.
implied_spreads as (
    select bank_id, period_end, measure_no, implied_spread_bp as value, flags is not null as is_flagged
    from risk.failure_risk
    cross join (from $measures where method = 'implied')
    where frequency = $frequency and 'implied' in $spreads_methods::varchar[]
),

forecasts as (
    select periods.bank_id, period_end, measure_no, if(figure = 'var', var, es) as value, flags is not null as is_flagged
    from model.var_forecasts as forecasts
    inner join $measures using (method, confidence)
    inner join core.bank_periods as periods on forecasts.bank_id = periods.bank_id and origin_date = price_date
    where frequency = $frequency and figure in ('var', 'es')
),

charges as (
    select bank_id, period_end, measure_no, charge as value, flags is not null as is_flagged
    from risk.capital_charges
    inner join $measures using (method, confidence)
    where frequency = $frequency and figure = 'capital_charge'
),

volatilities as (
    select bank_id, period_end, measure_no, period_vol as value, return_flags is not null as is_flagged
    from core.period_returns
    cross join (from $measures where figure = 'period_vol')
    where frequency = $frequency
),

figures as (
    from default_risk
    union all
    from spreads
    union all
    from implied_spreads
    union all
    from forecasts
    union all
    from charges
    union all
    from volatilities
)

select measure_no, row_no, value, is_flagged
from figures
inner join $panel using (bank_id, period_end)
where value is not null
