select
    bank_id,
    name,
    country,
    currency,
    bank_type,
    ownership,
    peer_group,
    failed_on,
    closed_on,
    last_price_date,
    total_assets,
    latest_statement,
    first_period,
    last_period,
    last_with_figures,
    bank_id in (select bank_id from $detailed_banks) as has_detail
from mart.dim_bank
inner join $bank_spans using (bank_id)
order by lower(coalesce(name, bank_id)), bank_id
