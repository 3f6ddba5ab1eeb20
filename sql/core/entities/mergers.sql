-- One row for each bank that has merged and each bank whose statements have held its assets `since` a day: its
-- acquirer, and any that later took that one over.
with recursive direct as (
    select bank_id as absorbed_id, other_id as bank_id, closed_on, closed_on as since
    from core.bank_links
    inner join core.listed_banks using (bank_id)
    where link = 'merged_into' and not is_unknown and closed_on <= (select as_of from core.as_of_date)
),

chains as (
    from direct
    union
    select chains.absorbed_id, direct.bank_id, chains.closed_on, direct.since
    from chains
    inner join direct on chains.bank_id = direct.absorbed_id and chains.since <= direct.since
)

from chains
where bank_id <> absorbed_id
