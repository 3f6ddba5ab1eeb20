select count(*) > 0 as is_unaltered, count(*) filter (code_version = $code_version and backfill_from is null) > 0 as is_intact
from meta.runs
where run_id = $last_run_id and marts_stamp = $stamp
