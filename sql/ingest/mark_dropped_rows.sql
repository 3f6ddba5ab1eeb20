update raw.{{feed}}
set dropped_in_load_id = $load_id
where
    dropped_in_load_id is null
    and load_id in (select unnest($earlier))
    and hash({{row_key}}) in (select key_hash from $changed_keys)
