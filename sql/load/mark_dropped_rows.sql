update raw.{{feed}} as stored
set dropped_in_load_id = $load_id
where
    dropped_in_load_id is null
    and load_id in (select load_id from meta.loads where file = $file)
    and not exists (
        from unchanged_rows as kept where kept.load_id = stored.load_id and kept.row_no = stored.row_no
    )
