-- Each file in the folders with too many bad rows, and the first row of its commonest fault.
with bad_rows as (
    select present.load_id, present.file, present.n_read, present.is_partial, bad.* exclude (load_id, file)
    from meta.loads as present
    inner join screened.rejected_rows as bad
        on
            present.file = bad.file
            and present.feed = bad.feed
            and bad.load_id <= present.load_id
            and coalesce(bad.dropped_in_load_id > present.load_id, true)
    where present.load_id in (select unnest($load_ids)) and present.withdrawn_in_run_id is null
),

-- A report has income for more years than it has balance sheets. That is no sign of a misread file.
faulty_rows as (
    from bad_rows qualify not awaits_balance_sheet or count(*) over (partition by load_id) = n_read
),

counted as (
    select
        *,
        count(*) over (partition by load_id) as n_bad,
        count(*) over (partition by load_id, check_name) as n_alike
    from faulty_rows
)

select file, n_read, n_bad, sheet, line, column_name, value, check_name, reason, remedy, is_partial
from counted
where n_bad / n_read > $feeds_max_bad_row_share
qualify row_number() over (partition by load_id order by awaits_balance_sheet, n_alike desc, line) = 1
order by load_id
