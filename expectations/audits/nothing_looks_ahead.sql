-- A backfill leaves rows of earlier runs standing, back to the last that published everything.
with latest_run as (
    select max(as_of) as as_of
    from mart.runs
    where run_id >= (
        select coalesce(max(run_id), 0) from mart.runs where status = 'published' and backfill_from is null
    )
)

select bank_id, period_end as date, method
from mart.fact_default_risk, latest_run
where as_of_date > least(period_end, as_of) or statement_date > coalesce(as_of_date, period_end)
union all
select bank_id, period_end, method
from mart.fact_market_risk, latest_run
where as_of_date > least(period_end, as_of)
union all
select bank_id, date, method
from mart.fact_var_daily
where date > (from latest_run)
union all
select country, date, series
from mart.input_macro
where coalesce(published_on, date) > (from latest_run)
