insert into causes by name
select
    '{{feed}}' as topic,
    if(withdrawn_in_run_id > $since, 'withdrew ', 'loaded ') || file as cause,
    coalesce(known_banks.bank_id, {{bank}}) as bank_id,
    min({{date}}) as first_date
from raw.{{feed}} as rows
inner join (from meta.loads where greatest(run_id, withdrawn_in_run_id) > $since) as loads using (load_id)
left join known_banks on known_banks.alias = {{bank}}
group by all
