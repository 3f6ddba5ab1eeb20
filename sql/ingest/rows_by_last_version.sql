-- The rows of a file that count, each with the last version that had it.
with last_days as (
    select load_id, max({{date}}) as last_day from raw.{{feed}} where load_id in (select unnest($earlier)) group by all
),

versions as (
    select
        load_id as version_id,
        file_hash,
        lead(load_id) over (order by load_id) as next_version_id,
        max(last_day) over (order by load_id) as version_last_day
    from meta.loads
    left join last_days using (load_id)
    where load_id in (select unnest($earlier))
),

latest as (
    select *
    from raw.{{feed}}
    anti join raw.corrections using (load_id, row_no)
    anti join raw.rejections using (load_id, row_no)
    where load_id in (select unnest($earlier))
    qualify row_number() over (partition by {{row_key}} order by load_id desc, row_no desc) = 1
)

select latest.* exclude (load_id, dropped_in_load_id), version_id, version_last_day, file_hash
from latest
inner join versions on dropped_in_load_id is not distinct from next_version_id
order by version_id, line, row_no
