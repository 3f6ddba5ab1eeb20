-- The valid rows of a feed that add nothing: each is a duplicate or is superseded.
insert into screened.row_outcomes by name
with contested as (
    select
        load_id,
        row_no,
        line,
        position,
        file,
        arrival_run_id as run_id,
        {{key}},
        concat_ws(' ', {{key}}) as row_key,
        [{{values: @::varchar}}] as cells,
        [{{qualifiers}}]::varchar[] as meaning
    from screened.valid_{{feed}}
    inner join meta.loads using (load_id)
    -- Hashes group faster than keys. A collision only brings in rows that turn out to have no rival.
    where hash({{key}}) in (select hash({{key}}) from screened.valid_{{feed}} group by all having count(*) > 1)
),

in_load as (
    select *, (cells, meaning) is not distinct from lag((cells, meaning)) over key_in_load as repeats_in_load
    from contested
    window key_in_load as (partition by {{key}}, load_id order by position)
),

-- Within one file, and between its versions, the last row replaces the others whole.
in_file as (
    select
        *,
        lead(position) over key_in_file is not null as is_replaced,
        lead(load_id) over key_in_file = load_id as conflicts_in_file,
        (cells, meaning) is not distinct from lead((cells, meaning)) over key_in_file as is_restored
    from in_load
    where not repeats_in_load
    window key_in_file as (partition by {{key}}, file order by position)
),

-- The same figures again add something only if they come with another currency or split basis.
across_files as (
    select
        *,
        cells is not distinct from lag(cells) over same_key
        and (list_count(meaning) = 0 or meaning is not distinct from lag(meaning) over same_key) as repeats
    from in_file
    where not is_replaced
    window same_key as (partition by {{key}} order by position)
),

-- Between files, each column takes its last value, so a row counts while any of its values does.
by_column as (
    select
        *,
        list(cells) over later_rows as later,
        list(cells) over later_in_run as later_in_same_run
    from across_files
    where not repeats
    window
        later_rows as (
            partition by {{key}} order by position rows between 1 following and unbounded following
        ),
        later_in_run as (
            partition by {{key}}, run_id order by position rows between 1 following and unbounded following
        )
),

judged as (
    select
        *,
        later is not null and list_bool_and([
            cells[i] is null or list_bool_or([other[i] is not null for other in later])
            for i in generate_series(len(cells))
        ]) as is_overridden,
        list_bool_or([
            list_bool_or([other[i] <> cells[i] for other in later_in_same_run])
            for i in generate_series(len(cells))
        ]) as conflicts
    from by_column
)

select load_id, row_no, line, row_key, 'duplicate' as outcome, false as is_conflict
from in_load
where repeats_in_load
union all
select load_id, row_no, line, row_key, if(is_restored, 'duplicate', 'superseded'), coalesce(conflicts_in_file, false)
from in_file
where is_replaced
union all
select load_id, row_no, line, row_key, 'duplicate', false
from across_files
where repeats
union all
select load_id, row_no, line, row_key, if(is_overridden, 'superseded', 'accepted'), coalesce(conflicts, false)
from judged
where is_overridden or conflicts
