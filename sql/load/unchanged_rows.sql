-- Pairs of a new row and the same row in the file's previous version. A key that repeats within
-- either version is left out, because there the order of the lines decides.
with both_versions as (
    select *, load_id = $load_id as is_new
    from raw.{{feed}}
    where
        load_id = $load_id
        or (
            dropped_in_load_id is null
            and load_id in (select load_id from meta.loads where file = $file and withdrawn_in_run_id is null)
        )
),

repeated_keys as (
    select {{key}} from both_versions group by {{key}}, is_new having count(*) > 1
),

pairs as (
    select
        {{key}},
        any_value(row_no) filter (is_new) as new_row_no,
        any_value(load_id) filter (not is_new) as load_id,
        any_value(row_no) filter (not is_new) as row_no
    from both_versions
    group by {{columns}}, source_text
    having count(*) = 2 and bool_or(is_new) and not bool_and(is_new)
)

select new_row_no, load_id, row_no
from pairs
anti join repeated_keys using ({{key}})
