-- What was noticed when the files that are now in the folders were loaded.
insert into meta.notices
select distinct check_name, file, detail
from meta.load_findings
inner join meta.loads using (load_id)
where load_id in (select unnest($load_ids::integer[])) and withdrawn_in_run_id is null
