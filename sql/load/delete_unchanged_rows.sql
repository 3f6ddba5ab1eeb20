delete from raw.{{feed}}
where load_id = $load_id and row_no in (select new_row_no from unchanged_rows)
