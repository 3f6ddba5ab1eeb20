-- A feed's rows that passed validation, under each bank's own id. `position` is the order of loading.
select {{canonical}}, (load_id::bigint << 32) + row_no as position
from raw.{{feed}} as rows
anti join raw.rejections using (load_id, row_no)
