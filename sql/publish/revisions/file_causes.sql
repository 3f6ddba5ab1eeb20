insert into temp.causes by name
with changed_loads as (
    select
        load_id,
        file,
        case
            when withdrawn_in_run_id > $since then 'withdrew'
            when replaced_in_run_id > $since or load_id <> arrival_load_id then 'reread'
            else 'loaded'
        end as change
    from meta.loads
    where feed = '{{feed}}' and greatest(run_id, withdrawn_in_run_id, replaced_in_run_id) > $since
),

reached as (
    select {{entity}}, max({{date}}) as last_date
    from screened.valid_{{feed}}
    anti join changed_loads using (load_id)
    group by all
),

correcting as (
    select load_id, row_no
    from screened.{{feed}}
    semi join changed_loads using (load_id)
    inner join reached using ({{entity}})
    where coalesce({{date}} <= last_date and {{known_on}} <= $old_as_of, true)
)

select
    '{{feed}}' as topic,
    change || ' ' || file as cause,
    coalesce(known_banks.bank_id, {{bank}}) as bank_id,
    min({{date}}) as first_date,
    bool_or(change <> 'loaded' or correcting.row_no is not null) as is_correction
from raw.{{feed}} as rows
inner join changed_loads using (load_id)
left join correcting using (load_id, row_no)
left join screened.known_banks on known_banks.alias = {{bank}}
group by all
