-- grain: One row for each run, up to the one that published these marts.
-- key: run_id
-- history: kept
select
    run_id,
    -- Nobody can read this row unless its run went on to publish.
    if(run_id = $run_id, 'published', status) as status,
    command,
    backfill_from,
    backfill_to,
    to_json(backfill_banks) as backfill_banks,
    started_at,
    finished_at,
    requested_as_of,
    as_of,
    code_version,
    settings,
    stage_seconds,
    units_computed,
    error
from meta.runs
