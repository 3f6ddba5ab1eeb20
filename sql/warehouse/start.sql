insert into meta.runs by name
select
    greatest(max(run_id), $last_published_id) + 1 as run_id,
    'running' as status,
    $command as command,
    $started_at as started_at,
    $requested_as_of as requested_as_of,
    $code_version as code_version,
    $settings as settings
from meta.runs
returning run_id
