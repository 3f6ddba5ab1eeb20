-- The last run that published everything: a backfill since then has left older figures standing.
select
    baseline.run_id,
    baseline.settings as old_settings,
    baseline.code_version as old_version,
    this_run.settings as new_settings,
    this_run.code_version as new_version,
    array(
        select distinct feed from meta.loads
        where greatest(loads.run_id, withdrawn_in_run_id, replaced_in_run_id) > baseline.run_id
    ) as changed_feeds
from meta.runs as baseline
inner join meta.runs as this_run on this_run.run_id = $run_id
where baseline.status = 'published'
order by if(baseline.backfill_from is not null, -baseline.run_id, baseline.run_id) desc
limit 1
