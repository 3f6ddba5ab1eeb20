-- grain: One row for each bank.
-- key: bank_id
-- history: kept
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
    peer_group,
    (select other_id from core.bank_links as links where links.bank_id = banks.bank_id and link = 'parent_id') as parent_id,
    (
        select other_id from core.bank_links as links
        where links.bank_id = banks.bank_id and link = 'merged_into' and closed_on is not null
    ) as merged_into,
    is_branch
from core.banks
inner join core.bank_lives using (bank_id)
