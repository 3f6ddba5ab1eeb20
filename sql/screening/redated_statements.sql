-- A file that moves a statement's published_on earlier has corrected it. Left standing, the old row
-- would look like a later restatement and undo the correction.
insert into screened.row_outcomes by name
with statements as (
    select * from screened.statements inner join meta.loads using (load_id)
)

select
    old.load_id,
    old.row_no,
    old.line,
    concat_ws(' ', old.bank_id, old.period_end, old.published_on) as row_key,
    'superseded' as outcome,
    false as is_conflict
from statements as old
where exists (
    from statements as new
    where
        new.load_id = old.dropped_in_load_id
        and new.bank_id = old.bank_id
        and new.period_end = old.period_end
        and new.scope is not distinct from old.scope
        and coalesce(new.published_on < old.published_on, true)
)
