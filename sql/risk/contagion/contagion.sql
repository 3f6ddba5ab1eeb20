-- One row for each bank of risk.contagion_banks: who falls with it. `$cascades` has the model's results. Its flags are
-- its own and those of the banks that it brings down.
with fallen_flags as (
    select first_id as bank_id, all_flags(nullif(flags, '')) as of_others
    from (select bank_id as first_id, unnest(failed_banks) as bank_id from $cascades)
    inner join risk.contagion_banks using (bank_id)
    group by first_id
)

select
    bank_id,
    statement_date,
    n_failed,
    assets_failed,
    capital_lost,
    capital_lost_share,
    rounds,
    to_json(failed_banks) as failed_banks,
    status,
    if(status = 'ok', distinct_flags(concat_ws(',', nullif(flags, ''), of_others)), null) as flags
from risk.contagion_banks
left join $cascades using (bank_id)
left join fallen_flags using (bank_id)
