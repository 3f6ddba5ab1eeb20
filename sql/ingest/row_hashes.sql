-- A hash of the key and of the whole of each row, in a file's new version or in the one before.
select hash({{row_key}}) as key_hash, hash({{columns}}, source_text) as row_hash
from (select * {{absent}} from $incoming)
where $is_new
union all
select hash({{row_key}}), hash({{columns}}, source_text)
from raw.{{feed}}
where not $is_new and dropped_in_load_id is null and load_id in (select unnest($earlier))
