-- A mart as a run published it: the last version of each row, from its whole copy and the changes since.
with versions as not materialized (
    from read_parquet([{{files}}], hive_partitioning = false)
),

changed as (
    select {{key}}, max(_run_id) as _last_run_id from versions where _run_id > {{whole_run_id}} group by all
)

select versions.* exclude (_run_id, _is_removed)
from versions
left join changed using ({{key}})
where _run_id = coalesce(_last_run_id, _run_id) and not _is_removed
