-- One row for each bank and each bank above it in its group. Two banks that name each other have none.
with recursive links as (
    select bank_id, other_id as parent_id from core.bank_links where link = 'parent_id' and not is_unknown
),

chains as (
    from links
    union
    select chains.bank_id, links.parent_id from chains inner join links on chains.parent_id = links.bank_id
)

from chains
anti join (select bank_id from chains where bank_id = parent_id) using (bank_id)
