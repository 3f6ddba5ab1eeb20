-- The run that published the marts, and the period on which the report opens, as the dashboard does.
select
    run_id,
    as_of,
    started_at,
    command,
    code_version,
    settings,
    frequency,
    period_end as opening_period
from mart.runs
left join mart.latest_period on is_shortest
order by run_id desc
limit 1
