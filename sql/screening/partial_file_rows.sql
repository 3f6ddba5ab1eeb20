-- The same for files with rows that lack the required values: the count includes what other files give.
with batch as (
    select rows.* exclude (line, sheet, dropped_in_load_id, source_text), loads.file
    from raw.{{feed}} as rows
    inner join meta.loads using (load_id)
    where load_id in (select unnest($load_ids)) and row_no > $after_row and row_no <= $to_row
),

givers as (
    select {{key}}, {{required}}, loads.file as giving_file, load_id as giving_load_id
    from screened.valid_{{feed}}
    inner join meta.loads using (load_id)
),

given as (
    select load_id, row_no, any_value(columns([{{required: '@'}}]))
    from (select load_id, row_no, file, {{key}} from (select {{canonical}} from batch as rows where {{n_required}} < $n_needed))
    inner join givers using ({{key}})
    -- The file's own older version does not count: this one replaces it.
    where giving_file <> file or giving_load_id = load_id
    group by load_id, row_no
)

select batch.* exclude (file, n_own), greatest(n_own, counted.n_required) as n_required
from (select *, {{n_required}} as n_own from batch) as batch
left join (select load_id, row_no, {{n_required}} as n_required from given) as counted using (load_id, row_no)
