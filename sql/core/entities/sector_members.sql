-- One row for each bank and period with a public statement. `is_in_sector` says whether it counts in its sector's
-- sums: it must be open, and its balance sheet whole and current.
-- dated: period_end
with located as not materialized (
    select
        statements.* replace (if(status = 'ok' and total_assets is null, 'no_equity', status) as status),
        sector_country as country
    from core.period_statements as statements
    inner join core.banks using (bank_id)
    where statement_date is not null
),

usual_dates as (
    select country, currency, frequency, period_end, quantile_disc(statement_date, 0.5) as usual_date
    from located
    where status = 'ok'
    group by all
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
    status,
    is_open,
    -- Many a merged bank just stops reporting, while its assets turn up in its acquirer's statement.
    is_open and coalesce(cutoff > next_due_by and statement_date < usual_date, false) as is_overdue,
    status = 'ok' and is_open and not is_overdue as is_in_sector,
    if(is_overdue, 'overdue_statement', exit_flags) as flags
from located
left join usual_dates using (country, currency, frequency, period_end)
-- The models read a few periods at a time.
order by period_end
