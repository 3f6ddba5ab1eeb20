-- The names by which a file may mean each bank. Screening comes later, so this is from the readable rows.
with latest_in_file as (
    select bank_id, name, aliases, currency, arrival_load_id
    from raw.banks
    inner join meta.loads using (load_id)
    where withdrawn_in_run_id is null and replaced_in_run_id is null and bank_id is not null and defect is null
    qualify row_number() over (partition by bank_id, file order by arrival_load_id desc, row_no desc) = 1
)

select bank_id, arg_max(columns(['name', 'aliases', 'currency']), arrival_load_id)
from latest_in_file
group by bank_id
