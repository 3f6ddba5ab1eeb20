insert into raw.{{feed}} by name
select $load_id as load_id, *
from (select * {{absent}} from $incoming)
where hash({{row_key}}) in (select key_hash from $changed_keys)
