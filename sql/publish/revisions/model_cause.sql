-- A model's file can be fitted again under the same path, and then no setting changes.
insert into temp.causes by name
select 'failure' as topic, printf('the failure model %s became %s', old.model, new.model) as cause
from (select model from {{old}}.mart.fact_failure_risk limit 1) as old
inner join (select model from risk.failure_risk limit 1) as new on old.model <> new.model
