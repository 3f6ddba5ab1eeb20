-- grain: One row for each published figure that a later run changed or removed.
-- key: run_id, revision_no
select
    run_id,
    revision_no,
    started_at as revised_at,
    table_name,
    bank_id,
    date,
    row_key,
    column_name,
    old_value,
    new_value,
    cause,
    old_text,
    new_text
from meta.revisions
inner join meta.runs using (run_id)
