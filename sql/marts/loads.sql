-- grain: One row for each version of a file and reading of it, with what became of its rows, whatever their dates.
-- key: load_id
-- history: kept
with stored (load_id, row_no, date) as (
    {{stored_rows}}
),

-- Counted from the stored rows themselves, so that a lost one fails the audit of the totals.
outcomes as (
    select load_id, date, if(check_name is null, coalesce(outcome, 'accepted'), 'quarantined') as outcome
    from stored
    left join raw.rejections using (load_id, row_no)
    left join (from screened.row_outcomes where outcome <> 'accepted') as set_aside using (load_id, row_no)
),

counts as (
    select
        load_id,
        min(date) filter (outcome <> 'quarantined') as first_date,
        max(date) filter (outcome <> 'quarantined') as last_date,
        count(*) filter (outcome = 'accepted') as n_accepted,
        count(*) filter (outcome = 'superseded') as n_superseded,
        count(*) filter (outcome = 'duplicate') as n_repeated,
        count(*) filter (outcome = 'quarantined') as n_quarantined
    from outcomes
    group by load_id
)

select
    load_id,
    run_id,
    runs.started_at as loaded_at,
    feed,
    file,
    file_hash,
    load_id = max(load_id) over (partition by feed, file) and replaced_in_run_id is null as is_latest_version,
    first_date,
    last_date,
    n_read,
    if(withdrawn_in_run_id is null and replaced_in_run_id is null, coalesce(n_accepted, 0), 0) as n_accepted,
    coalesce(n_superseded, 0) + if(replaced_in_run_id is null, 0, coalesce(n_accepted, 0)) as n_superseded,
    coalesce(n_repeated, 0) + n_unchanged as n_duplicate,
    coalesce(n_quarantined, 0) as n_quarantined,
    if(withdrawn_in_run_id is null or replaced_in_run_id is not null, 0, coalesce(n_accepted, 0)) as n_withdrawn,
    n_skipped,
    withdrawn_in_run_id,
    replaced_in_run_id,
    ignored_columns,
    how_read
from meta.loads
inner join meta.runs using (run_id)
left join counts using (load_id)
