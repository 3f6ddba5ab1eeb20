-- The study panel with its indexes and macro series. `macro_values` follows `$macro_names`.
with places as (
    select
        bank_id,
        currency,
        -- A bank with no country takes the macro feed's, if that has only one.
        coalesce(country, (select if(count(distinct country) = 1, min(country), null) from core.macro)) as economy
    from core.banks
),

dates as (
    select *, last_day(period_end - interval 1 year) as year_before
    from (select distinct economy, currency from places)
    cross join (select period_end from core.periods where frequency = $frequency)
),

wanted as (
    select *
    from (select distinct economy as country, period_end, year_before from dates)
    inner join (select distinct country, series from core.macro) using (country)
),

-- A late revision of an old value does not displace a newer one.
newest as (
    from core.macro qualify date = max(date) over (partition by country, series order by known_on)
),

readings as (
    select
        wanted.*,
        if(period_end - latest.known_on <= $checks_old_rate_days, latest.value, null) as level,
        latest.date as latest_date,
        if(year_before - earlier.known_on <= $checks_old_rate_days, earlier.date, null) as earlier_date
    from wanted
    asof inner join newest as latest
        on wanted.country = latest.country and wanted.series = latest.series and period_end >= latest.known_on
    asof left join newest as earlier
        on wanted.country = earlier.country and wanted.series = earlier.series and year_before >= earlier.known_on
),

series as (
    select
        readings.*,
        -- As last revised, so that both ends of a change are on one base.
        earlier.value as earlier_level,
        -- Two readings that are not about a year apart give no yearly change.
        if(latest_date - earlier_date between 330 and 400 and earlier_level > 0, level / earlier_level - 1, null) as change
    from readings
    asof left join core.macro as earlier
        on
            readings.country = earlier.country
            and readings.series = earlier.series
            and earlier_date = earlier.date
            and period_end >= earlier.known_on
),

economies as (
    select
        country,
        period_end,
        max(change) filter (series = 'market_index') as market_return,
        max(change) filter (series = 'industrial_production') as industrial_production_growth,
        max(change) filter (series = 'exchange_rate') as exchange_rate_change,
        max(level) filter (series = 'policy_rate') as policy_rate,
        max(earlier_level) filter (series = 'policy_rate') as earlier_policy_rate,
        map(list('macro.' || series), list(level)) as levels,
        map(list('macro_change.' || series), list(change)) as changes
    from series
    group by all
),

conditions as (
    select
        economy,
        dates.currency,
        dates.period_end,
        -- The safe return over the same 12 months is the rate at their start.
        market_return
        - coalesce(if(year_before - rates.date <= $checks_old_rate_days, rates.rate, null), earlier_policy_rate)
            as market_risk_premium,
        industrial_production_growth,
        policy_rate,
        exchange_rate_change,
        list_transform($macro_names::varchar[], lambda name: coalesce(levels[name], changes[name])) as macro_values
    from dates
    left join economies on economy = country and dates.period_end = economies.period_end
    asof left join core.rates on dates.currency = rates.currency and year_before >= rates.date
)

select panel.bank_id, panel.period_end, panel.currency, market_method, macro_values, {{columns}}
from (
{{study_panel}}
) as panel
left join model.bank_indexes using (bank_id, statement_date)
inner join places on panel.bank_id = places.bank_id
inner join conditions
    on
        places.economy is not distinct from conditions.economy
        and panel.currency = conditions.currency
        and panel.period_end = conditions.period_end
order by panel.bank_id, panel.period_end
