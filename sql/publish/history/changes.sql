-- The rows of a mart that are new or differ from those on record, and the keys of those that have gone.
with old as (
    select {{key}}, hash({{columns}}) as _digest from {{old}} where {{changed}}
),

new as not materialized (
    from {{new}} where {{changed}}
)

select * exclude (_digest), {{run_id}} as _run_id, false as _is_removed
from (select *, hash({{columns}}) as _digest from new)
anti join old using ({{key}}, _digest)
union all by name
select {{key}}, {{run_id}} as _run_id, true as _is_removed
from old
anti join new using ({{key}})
