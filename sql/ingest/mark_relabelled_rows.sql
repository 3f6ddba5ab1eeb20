-- A file's new version that gives a row another class or scope replaces it, or the row would count twice.
-- The group's statement stays when a solo one takes its place.
insert into raw.corrections
with incoming as (
    select {{key}}, list({{label}}) as labels from (select * {{absent}} from $incoming) group by all
)

select load_id, row_no
from raw.{{feed}}
inner join incoming using ({{key}})
anti join raw.corrections using (load_id, row_no)
where
    dropped_in_load_id = $load_id
    and list_position(labels, {{label}}) is null
    and {{label}} is distinct from 'group'
