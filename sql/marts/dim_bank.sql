-- grain: One row for each bank.
-- key: bank_id
select
    bank_id,
    name,
    country,
    currency,
    bank_type,
    ownership,
    failed_on,
    first_price_date,
    last_price_date,
    last_statement_date,
    closed_on,
    region,
    peer_group
from core.banks
inner join core.bank_lives using (bank_id)
