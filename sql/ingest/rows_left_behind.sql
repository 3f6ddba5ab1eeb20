-- Rows that a file's new version lacks and that still count, though they have not rolled off its start.
with incoming as (
    select {{key}} from $incoming
),

spans as (
    select {{entity}}, min({{date}}) as first_day from incoming group by all
)

select count(*) as n_rows, min(concat_ws(' ', {{key}})) as example
from raw.{{feed}}
inner join spans using ({{entity}})
anti join incoming using ({{key}})
anti join raw.corrections using (load_id, row_no)
anti join raw.rejections using (load_id, row_no)
where dropped_in_load_id = $load_id and {{date}} > first_day
having count(*) > 0
