-- One row for each bank and period with a public statement: its capital as reported, before any shock.
-- `is_in_sector` says whether it counts in its sector's sums.
with joined as (
    select
        periods.frequency,
        periods.period_end,
        periods.currency,
        periods.cutoff,
        periods.failed_on,
        periods.closed_on,
        statements.*,
        if(periods.cutoff < stale_from, statement_status, 'stale_statement') as status,
        status = 'ok' as is_ok
    from core.bank_periods as periods
    asof inner join core.capital_statements as statements
        on periods.bank_id = statements.bank_id and periods.cutoff >= statements.known_on
),

located as not materialized (
    select joined.*, coalesce(country, 'unknown') as country
    from joined
    inner join core.banks using (bank_id)
),

usual_dates as (
    select country, currency, frequency, period_end, quantile_disc(statement_date, 0.5) as usual_date
    from located
    where is_ok
    group by all
),

judged as (
    select
        located.*,
        -- Many a merged bank just stops reporting, while its assets turn up in its acquirer's statement.
        coalesce(cutoff > overdue_after and statement_date < usual_date, false) as is_overdue,
        coalesce(cutoff >= least(failed_on, closed_on), false) as has_left
    from located
    left join usual_dates using (country, currency, frequency, period_end)
)

select
    bank_id,
    frequency,
    period_end,
    country,
    currency,
    statement_date,
    known_on,
    total_liabilities,
    is_risk_based,
    has_left,
    is_ok and not has_left and not is_overdue as is_in_sector,
    if(is_ok, capital / capital_base, null) as capital_ratio,
    if(is_ok, minimum_ratio, null) as minimum_ratio,
    status,
    if(is_ok, nullif(concat_ws(
        ',',
        flags,
        if(is_overdue and not has_left, 'overdue_statement', null),
        if(cutoff >= failed_on, 'after_failure', null),
        if(cutoff >= closed_on, 'after_closure', null)
    ), ''), null) as flags
from judged
