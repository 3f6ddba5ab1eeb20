-- One row for each bank and period with a public statement. `is_in_sector` says whether it counts in its sector's
-- sums: it must be in business, its balance sheet whole and current, and its assets in no other counted statement.
-- dated: period_end
with located as not materialized (
    select
        statements.* replace (if(status = 'ok' and total_assets is null, 'no_equity', status) as status),
        sector_country as country,
        is_open or ($sector_counts_rescued_banks and statement_date > failed_on and coalesce(cutoff < closed_on, true))
            as is_in_business
    from core.period_statements as statements
    inner join core.banks using (bank_id)
    inner join core.bank_lives using (bank_id)
    where statement_date is not null
),

usual_dates as (
    select country, currency, frequency, period_end, quantile_disc(statement_date, 0.5) as usual_date
    from located
    where status = 'ok'
    group by all
),

judged as (
    select
        * replace (coalesce(is_in_business, false) as is_in_business),
        -- Many a merged bank just stops reporting, while its assets turn up in its acquirer's statement.
        coalesce(is_in_business and cutoff > next_due_by and statement_date < usual_date, false) as is_overdue,
        coalesce(status = 'ok' and is_in_business and not is_overdue, false) as is_countable
    from located
    left join usual_dates using (country, currency, frequency, period_end)
),

-- A bank that has merged counts until its acquirer's statement has its assets.
awaiting as (
    select absorbed_id as bank_id, frequency, period_end
    from core.mergers
    inner join judged using (bank_id)
    where since = mergers.closed_on and is_countable and cutoff >= since and statement_date < since
),

in_parents as (
    select distinct parents.bank_id, frequency, period_end, country, currency
    from core.bank_parents as parents
    inner join judged on parent_id = judged.bank_id
    where is_countable and is_consolidated
)

select
    bank_id,
    frequency,
    period_end,
    period_start,
    country,
    currency,
    statement_date,
    usual_date,
    known_on,
    total_assets as reported_assets,
    total_liabilities,
    status,
    is_open,
    is_overdue,
    in_parents.bank_id is not null as is_in_parent,
    (is_in_business or awaiting.bank_id is not null) and not is_in_parent as is_expected,
    is_expected and status = 'ok' and not is_overdue as is_in_sector,
    if(is_overdue, 'overdue_statement', exit_flags) as flags
from judged
left join awaiting using (bank_id, frequency, period_end)
left join in_parents using (bank_id, frequency, period_end, country, currency)
-- The models read a few periods at a time.
order by period_end
