-- One row for each bank, period and rule that could be measured, whether or not it gives an alert.
-- `context` is what the alert's message adds to the figure, and `flags` has those of the figures that it read.
-- dated: period_end
with market_based as (
    select headline.*, country
    from risk.headline
    inner join core.banks using (bank_id)
    where dd is not null and dd_method <> 'book'
),

-- The periods that end on one day share one distance.
history as (
    select bank_id, dd_method, as_of_date, dd, min(flags) as flags from market_based group by all
),

falls as (
    select
        now.* replace (concat_ws(',', now.flags, before.flags) as flags),
        1 - now.dd / before.dd as value,
        printf('from %.2f on %s to %.2f', before.dd, before.as_of_date::varchar, now.dd) as context
    from market_based as now
    asof inner join history as before
        on
            now.bank_id = before.bank_id
            and now.dd_method = before.dd_method
            and last_day(now.as_of_date - to_months($alerts_falling_months::integer)) >= before.as_of_date
    where before.dd > 0 and before.as_of_date >= now.as_of_date - interval 13 month
),

peers as (
    select
        *,
        median(dd) over country_period as peer_dd,
        dd / peer_dd as value,
        printf('%.2f, against a median of %.2f', dd, peer_dd) as context
    from market_based
    where is_open
    window country_period as (partition by country, frequency, period_end)
    qualify count(*) over country_period >= $alerts_min_peers and peer_dd > 0
),

rises as (
    select
        now.bank_id,
        now.frequency,
        now.period_end,
        now.probability_1 / greatest(before.probability_1, $alerts_rising_floor) as value,
        before.probability_1 as earlier_probability,
        now.probability_1 as probability,
        concat_ws(',', now.flags, before.flags) as flags
    from risk.failure_risk as now
    inner join risk.failure_risk as before
        on
            now.bank_id = before.bank_id
            and now.frequency = before.frequency
            and last_day(now.period_end - interval 1 year) = before.period_end
            -- A share that starts or stops trading is no news about the bank.
            and (now.basis = 'statements') = (before.basis = 'statements')
),

last_priced as (
    select *, max(price_date) over (partition by bank_id, frequency order by period_end) as priced_on
    from core.bank_periods
    where is_open and has_traded
),

reporting as not materialized (
    from core.period_statements where is_open
),

measures as (
    select bank_id, frequency, period_end, 'failure_probability' as rule, probability_1 as value, reasons as context, flags
    from risk.failure_risk
    union all
    select
        bank_id,
        frequency,
        period_end,
        'rising_failure_probability',
        value,
        printf('from %.2g%% to %.2g%%', least(100 * earlier_probability, 99), least(100 * probability, 99)),
        flags
    from rises
    union all
    select bank_id, frequency, period_end, 'low_dd', dd, null, flags from market_based
    union all
    select bank_id, frequency, period_end, 'low_book_dd', dd, null, flags from risk.headline where dd_method = 'book'
    union all
    select bank_id, frequency, period_end, 'falling_dd', value, context, flags from falls
    union all
    select bank_id, frequency, period_end, 'below_peers', value, context, flags from peers
    union all
    select bank_id, frequency, period_end, 'basel_zone', n_violations + n_missing, zone, flags
    from risk.var_backtests
    where method = $market_risk_headline and confidence = 0.99 and span = 'trailing_250' and zone is not null
    union all
    select bank_id, frequency, period_end, 'capital_charge', charge, null, flags
    from risk.capital_charges
    where method = $market_risk_headline and confidence = 0.99
    union all
    select
        bank_id, frequency, period_end, 'npl_ratio', npl_ratio, statement_date::varchar,
        flags_on(flags, ['non_performing_loans', 'gross_loans'])
    from core.period_ratios
    where npl_ratio is not null
    union all
    select
        bank_id, frequency, period_end, 'low_z_score', z_score, statement_date::varchar,
        flags_on(flags, ['total_assets', 'total_equity', 'income', 'past_income', 'history'])
    from core.period_ratios
    where z_score is not null and not has_no_capital
    union all
    select bank_id, frequency, period_end, rule, value, context, flags from risk.capital_measures
    union all
    select bank_id, frequency, period_end, 'stale_prices', cutoff - priced_on, priced_on::varchar, null from last_priced
    union all
    select bank_id, frequency, period_end, 'stale_statement', cutoff - statement_date, statement_date::varchar, null
    from reporting
    union all
    select
        periods.bank_id, frequency, period_end, 'missed_returns', count(due_on),
        printf('that of %s was due on %s', min(expected_date)::varchar, min(due_on)::varchar), null
    from core.period_statements as periods
    semi join (from core.sector_members where is_open or is_expected) using (bank_id, frequency, period_end)
    left join core.expected_returns as returns
        on periods.bank_id = returns.bank_id and cutoff >= missing_from and cutoff < missing_until
    group by all
    union all
    select bank_id, frequency, period_end, 'stale_rate', cutoff - rate_date, rate_date::varchar, null
    from reporting
    inner join core.period_rates using (currency, frequency, period_end)
),

-- An assumed level alone would give a quarter of any country's banks an alert, so those outside the top of their
-- country need a higher one. Fewer than five banks have no top.
assumed as (
    select bank_id, frequency, period_end, 'failure_probability' as rule, coalesce(n_in_country >= 5, false) as has_top
    from risk.failure_risk
    where rests_on_assumption
),

rules as (
    select unnest(
        $alerts_rules::struct(rule varchar, kind varchar, sign integer, watch double, warning double, critical double)[],
        recursive := true
    )
)

select
    measures.* exclude (context, flags),
    kind,
    case
        when sign * value >= sign * critical then 3
        when sign * value >= sign * warning and has_top is not true then 2
        when sign * value >= sign * watch and has_top is null then 1
        else 0
    end as severity,
    case severity when 3 then 'critical' when 2 then 'warning' when 1 then 'watch' else 'none' end as level,
    case severity when 3 then critical when 2 then warning when 1 then watch end as threshold,
    if(severity > 0, context, null) as context,
    if(severity > 0, distinct_flags(flags), null) as flags
from measures
inner join rules using (rule)
left join assumed using (bank_id, frequency, period_end, rule)
where value is not null and coalesce(watch, warning, critical) is not null
