-- A feed's rows that passed screening, under each bank's own id. `position` is the order of arrival.
select {{canonical}}, (arrival_load_id::bigint << 32) + row_no as position
from raw.{{feed}} as rows
inner join (
    select load_id, arrival_load_id
    from meta.loads
    where withdrawn_in_run_id is null and replaced_in_run_id is null
) as standing using (load_id)
anti join raw.rejections using (load_id, row_no)
anti join raw.corrections using (load_id, row_no)
