-- Those that owe a return, and then those whose latest came late. The largest come first.
with late as (
    select
        bank_id,
        status,
        count(*)::integer as n_returns,
        min(statement_date) as statement_date,
        min(due_on) as due_on,
        max(days_late) as days_late,
        any_value(assets_share) as assets_share
    from mart.fact_filings
    inner join $current_banks using (bank_id)
    where status <> 'on_time' and statement_date >= last_statement_date
    group by bank_id, status
    qualify status = max(status) over (partition by bank_id)
)

select *, count(*) over () as n_in_all
from late
order by status desc, assets_share desc, bank_id
limit $most_examples
