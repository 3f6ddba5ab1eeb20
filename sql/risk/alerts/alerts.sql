-- view: One row for each bank, period and rule that gives an alert, with its message.
select
    bank_id,
    frequency,
    period_end,
    rule,
    level,
    value,
    threshold,
    case rule
        when 'failure_probability'
            then printf(
                'The probability of failure within a year is %.2g%%%s.', least(100 * value, 99), coalesce(': ' || context, '')
            )
        when 'rising_failure_probability'
            then printf('The probability of failure rose %s in a year.', context)
        when 'low_dd' then printf('Distance to default is %.2f standard deviations.', value)
        when 'low_book_dd' then printf('Book distance to default is %.2f standard deviations.', value)
        when 'falling_dd' then printf('Distance to default fell %s.', context)
        when 'below_peers' then printf('Distance to default is %s in its country.', context)
        when 'basel_zone' then printf('The 99%% VaR failed on %.0f of the last 250 days: %s zone.', value, context)
        when 'capital_charge' then printf('The capital charge on its share''s one-day 99%% VaR is %.0f%%.', 100 * value)
        when 'npl_ratio' then printf('Non-performing loans were %.1f%% of gross loans on %s.', 100 * value, context)
        when 'low_z_score' then printf('The Z-score was %.1f on %s.', value, context)
        when 'capital_ratio' then context
        when 'hidden_losses' then context
        when 'stale_prices' then printf('The last price is %.0f days old (%s).', value, context)
        when 'stale_statement' then printf('The latest statement is %.0f days old (%s).', value, context)
        when 'missed_returns'
            then printf(if(value = 1, '%.0f return is missing: %s.', '%.0f returns are missing: %s.'), value, context)
        when 'stale_rate' then printf('The last interest rate is %.0f days old (%s).', value, context)
    end as message,
    kind,
    flags
from risk.alert_measures
where level <> 'none'
