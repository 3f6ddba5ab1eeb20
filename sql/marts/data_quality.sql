-- grain: One row for each check of a file, finding about the data, and audit of the marts.
-- key: finding_no
with expectations as (
    select 'expectation' as kind, check_name, load_id, sum(n_checked) as n_checked, sum(n_failed) as n_failed
    from meta.expectation_results
    group by all
),

price_findings as (
    select finding as check_name, feed, bank_id, date, load_id, line, detail
    from core.price_findings
    where believed_until is null
),

file_findings as (
    select
        'conflicting_rows' as check_name,
        load_id,
        line,
        printf('a later line, or a file later by name, gives other values for %s and is used', row_key) as detail
    from screened.row_outcomes
    where is_conflict
    union all
    select 'ignored_columns', load_id, null, printf('these columns are not read: %s', ignored_columns)
    from mart.loads
    where ignored_columns is not null and is_latest_version and withdrawn_in_run_id is null
    union all
    select
        'no_rows',
        load_id,
        null,
        if(n_skipped = 0, 'the file has a header and no rows', 'every row is blank or of a firm that is not listed')
    from mart.loads
    where n_read = 0 and is_latest_version and withdrawn_in_run_id is null
),

everything as (
    from expectations
    union all by name
    select 'finding' as kind, * from price_findings
    union all by name
    select 'finding' as kind, * rename (finding as check_name) from core.feed_findings
    union all by name
    select 'finding' as kind, * from file_findings
    union all by name
    select 'finding' as kind, * from meta.notices
    union all by name
    select 'audit' as kind, unnest($passed_audits::varchar[]) as check_name, 0 as n_failed
),

placed as (
    select
        everything.* exclude (feed, path),
        coalesce(everything.feed, loads.feed) as feed,
        coalesce(path, loads.file) as file
    from everything
    left join meta.loads using (load_id)
)

select
    row_number() over (order by kind, feed, check_name, bank_id, date, file, load_id, line, detail) as finding_no,
    kind,
    check_name,
    case when kind = 'finding' then 'flagged' when n_failed > 0 then 'failed' else 'passed' end as outcome,
    feed,
    load_id,
    file,
    line,
    bank_id,
    date,
    n_checked,
    n_failed,
    detail
from placed
