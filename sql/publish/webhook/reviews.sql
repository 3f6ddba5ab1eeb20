-- Each reviewed bank, as the marts show it: its latest review, and whether that is in force.
select
    bank_id,
    any_value(name) as name,
    max(date)::varchar as reviewed_on,
    case when not bool_or(is_in_force) then 'expired' when bool_or(has_worsened) then 'worsened' else 'reviewed' end as review,
    arg_max(alert_level, list_position(['none', 'watch', 'warning', 'critical'], alert_level)) filter (is_in_force) as override,
    any_value(alert_level_now) as alert_level_now
from (from mart.fact_reviews qualify date = max(date) over (partition by bank_id))
inner join mart.dim_bank using (bank_id)
group by bank_id
order by bank_id
