-- The load that already holds this file's content, if there is one.
with latest_version as (
    select load_id, file_hash
    from meta.loads
    where file = $file and not is_gone
    order by load_id desc
    limit 1
),

-- A new name with known content is a copy or a rename. A known name that goes back to older
-- content is a correction, and is loaded again.
original_of_copy as (
    select load_id
    from meta.loads
    where
        feed = $feed
        and file_hash = $file_hash
        and withdrawn_in_run_id is null
        and not exists (from latest_version)
)

select max(load_id)
from (
    select load_id from latest_version where file_hash = $file_hash
    union all
    select load_id from original_of_copy
)
