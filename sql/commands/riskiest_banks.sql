-- The latest period in which at least half of the open banks seen in the year before have a failure probability:
-- one early file should not leave a league table of one bank.
with measured as (
    select bank_period.*
    from mart.bank_period
    inner join mart.dim_bank using (bank_id)
    where failure_probability is not null and coalesce(period_end < least(failed_on, closed_on), true)
),

coverage as (
    select
        frequency,
        period_end,
        count(*) as n_banks,
        max(count(*)) over (
            partition by frequency order by period_end range between interval 1 year preceding and current row
        ) as n_usual
    from measured
    group by frequency, period_end
),

latest as (
    select frequency, period_end
    from coverage
    where n_banks >= n_usual / 2
    order by list_position(['month', 'quarter', 'year'], frequency), period_end desc
    limit 1
)

select
    frequency,
    period_end,
    bank_id,
    name,
    failure_probability,
    failure_grade,
    failure_reasons,
    failure_flags,
    dd,
    pd,
    dd_method,
    var_99,
    alert_level,
    flags
from measured
inner join latest using (frequency, period_end)
order by failure_rank, bank_id
limit 5
