-- One row for each bank: what it is, as opposed to when. A sector is the banks of one `sector_country` and currency.
-- dated: first_day
with reported as (
    select bank_id, arg_max(reported_name, (period_end, position)) as reported_name
    from screened.statements
    where {{statement_known_on}} <= (select as_of from core.as_of_date)
    group by bank_id
)

select
    bank_id,
    coalesce(name, reported_name, bank_id) as name,
    country,
    coalesce(country, 'unknown') as sector_country,
    currencies.currency,
    is_currency_assumed,
    if(lower(bank_type) in ('islamic', 'conventional'), lower(bank_type), bank_type) as bank_type,
    ownership,
    region,
    peer_group,
    coalesce(lower(is_branch) in ('true', 'yes', 'y', '1'), false) as is_branch,
    -- A bank with no data bears on no period.
    coalesce(followed_from, date '9999-12-01') as first_day
from core.bank_lives
inner join core.bank_currencies as currencies using (bank_id)
left join core.listed_banks using (bank_id)
left join reported using (bank_id)
