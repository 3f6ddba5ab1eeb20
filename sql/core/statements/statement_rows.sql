-- One row for each accepted statement row of the scope in use, in the bank's currency, with the day from which
-- it counts. The third total is derived before rows are combined, so that a correction replaces all three.
with rows as not materialized (
    select
        rows.*,
        loads.arrival_run_id as run_id,
        loads.file,
        {{statement_known_on}} as known_on,
        banks.currency as bank_currency,
        coalesce(rows.currency <> banks.currency, false) as is_foreign,
        coalesce(scope <> $statements_scope, false) as is_other_scope,
        includes_equity(total_assets, total_liabilities) as includes_equity
    from screened.statements as rows
    inner join meta.loads using (load_id)
    inner join core.bank_currencies as banks using (bank_id)
),

-- The other scope is passed over for as long as the wanted one is still being reported.
passed_over as (
    select load_id, row_no
    from rows as own
    where is_other_scope and exists (
        from rows
        where
            bank_id = own.bank_id
            and scope = $statements_scope
            and coalesce(total_assets, total_liabilities) is not null
            and known_on <= own.known_on
            and period_end >= own.period_end - 375
    )
),

converted as (
    from rows where not is_foreign
    union all by name
    select
        own.* replace ({{money_items: own.@ * exchange_rate as @}}),
        case
            when exchange_rate is null then 'no_exchange_rate'
            when is_assumed then 'assumed_exchange_rate'
            when period_end - rates.date > $checks_gap_days then 'old_exchange_rate'
        end as exchange_flag
    from (from rows where is_foreign) as own
    asof left join core.exchange_rates as rates
        on own.currency = rates.currency and own.bank_currency = rates.bank_currency and period_end >= rates.date
)

select * exclude (total_assets, total_liabilities, total_equity), unnest(balance_totals(total_assets, total_liabilities, total_equity))
from converted
anti join passed_over using (load_id, row_no)
