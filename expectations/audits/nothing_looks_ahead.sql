with horizon as (
    select arg_max(as_of, run_id) as as_of from mart.runs
)

select bank_id, period_end as date, method
from mart.fact_default_risk, horizon
where as_of_date > least(period_end, as_of) or statement_date > coalesce(as_of_date, period_end)
union all
select bank_id, period_end, method
from mart.fact_market_risk, horizon
where as_of_date > least(period_end, as_of)
union all
select bank_id, date, method
from mart.fact_var_daily
where date > (from horizon)
