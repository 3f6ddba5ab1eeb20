-- A feed's rows that passed validation, under each bank's own id. `position` is the order of loading.
select {{canonical}}, (load_id::bigint << 32) + row_no as position
from raw.{{feed}} as rows
anti join raw.rejections using (load_id, row_no)
where load_id not in (select load_id from meta.loads where withdrawn_in_run_id is not null)
