-- One row for each bank that names a parent or an acquirer, under that bank's own id. A bank that the banks feed
-- does not list is `is_unknown`.
with named as (
    select bank_id, 'parent_id' as link, parent_id as named_as from core.listed_banks where parent_id is not null
    union all
    select bank_id, 'merged_into', merged_into from core.listed_banks where merged_into is not null
)

select named.*, nullif(known.bank_id, named.bank_id) as other_id, other_id is null as is_unknown
from named
left join screened.known_banks as known on named_as = known.alias
