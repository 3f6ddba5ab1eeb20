-- One row for each alert rule and level: how often that level or a higher one was reached, before a failure and
-- otherwise, in the periods in which the rule could be measured. `alert_level` stands for the column of bank_period.
with judged as (
    select bank_no, bank_id, frequency, period_end, coalesce(months_to_failure <= $validation_failure_months, false) as fails
    from $validation_sample
    where months_known >= $validation_failure_months
),

measures as (
    select bank_no, period_end, fails, rule, kind, severity
    from risk.alert_measures
    inner join judged using (bank_id, frequency, period_end)
),

with_overall as (
    select bank_no, fails, rule, severity from measures
    union all
    select bank_no, any_value(fails), 'alert_level', max(severity)
    from measures
    where list_contains($alerts_level_kinds::varchar[], kind)
    group by bank_no, period_end
),

tallies as (
    select *, count(*) as n from with_overall group by bank_no, fails, rule, severity
)

select
    rule,
    level,
    sum(n)::integer as n_observations,
    count(distinct bank_no) as n_banks,
    count(distinct bank_no) filter (fails) as n_failures,
    sum(if(fails, n, 0))::integer as n_before_failure,
    sum(if(fails and severity >= least_severity, n, 0))::integer as n_hits,
    sum(if(not fails and severity >= least_severity, n, 0))::integer as n_false_alarms
from tallies
cross join (values ('watch', 1), ('warning', 2), ('critical', 3)) as levels (level, least_severity)
group by all
order by all
