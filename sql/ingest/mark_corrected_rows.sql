-- Rows that a file's new version lacks because their date was corrected. The other rows that it lacks still
-- count: they have rolled off the start of a download, or the file has been reused for other days or banks.
insert into raw.corrections
with incoming as (
    select hash({{entity}}) as entity, {{date}} as day, hash({{values}}) as figures
    from (select * {{absent}} from $incoming)
    where {{date}} is not null
),

stored as (
    select load_id, row_no, dropped_in_load_id, hash({{entity}}) as entity, {{date}} as day, hash({{values}}) as figures
    from raw.{{feed}}
    where load_id in (select unnest($earlier)) and {{date}} is not null
),

previous as (
    select
        entity,
        day,
        figures,
        lead(day) over (partition by entity order by day) - day as days_to_next,
        max(day) over (partition by entity) as previous_last_day
    from stored
    where coalesce(dropped_in_load_id, $load_id) = $load_id
),

incoming_days as (
    select incoming.*, exists (from previous where (entity, day) = (incoming.entity, incoming.day)) as is_kept
    from incoming
),

spans as (
    select entity, min(day) as first_day, max(day) as last_day, count_if(not is_kept) as n_added, bool_or(is_kept) as overlap
    from incoming_days
    group by entity
),

-- The same figures under another date. Figures that come twice, as a policy rate does, show nothing.
moved as (
    select entity, figures, min(day) as new_day, bool_or(not is_kept) as is_new_day
    from incoming_days
    semi join (select entity, figures from previous group by all having count(*) = 1) using (entity, figures)
    group by entity, figures
    having count(*) = 1
),

left_rows as (
    select
        *,
        case when day < first_day then 'before' when day > last_day then 'after' else 'within' end as place,
        -- A download gains days at its end, where a price can by chance equal the one that it lost.
        coalesce(
            day > first_day
            or $feed = 'statements'
            or ($feed = 'actions' and abs(new_day - day) <= 60)
            or (new_day <= previous_last_day and (is_new_day or abs(new_day - day) <= 7)),
            false
        ) and new_day is not null as has_moved
    from previous
    anti join incoming using (entity, day)
    inner join spans using (entity)
    left join moved using (entity, figures)
),

corrected as (
    select entity, day
    from left_rows
    window same_place as (partition by entity, place)
    qualify
        bool_and(has_moved) over same_place
        or (overlap and place = 'within' and count(*) over same_place <= n_added)
        or (overlap and place = 'after' and count(*) over same_place = 1 and n_added > 0)
        or (overlap and is_new_day and days_to_next > 300 and $feed in ('prices', 'cds'))
)

select load_id, row_no
from stored
semi join corrected using (entity, day)
anti join raw.corrections using (load_id, row_no)
