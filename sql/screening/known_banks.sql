-- Each text by which a row may name a bank. Ids outrank aliases, and those names. What could mean two banks
-- means neither. KnownBanks.in_a_row, in flows/ingest/reading/names.py, does the same for a file that is not stored.
with banks as (
    select bank_id, arg_max(aliases, position) as aliases, arg_max(name, position) as name from screened.banks group by bank_id
),

spellings (alias, bank_id, rank) as (
    select bank_id, bank_id, 1 from banks
    union
    select trim(unnest(regexp_split_to_array(aliases, '[;|]'))), bank_id, 2 from banks
    union
    select name, bank_id, 3 from banks
)

select alias, any_value(bank_id) as bank_id, any_value(rank) = 3 as is_name
from (from spellings where alias <> '' qualify rank = min(rank) over (partition by alias))
group by alias
having count(*) = 1
