-- The keys on which a file's new version differs from the one before. A key that repeats within either
-- version counts as changed, because there the order of the lines decides. Hashes keep the table small.
with both_versions as (
    select hash({{key}}) as key_hash, hash({{columns}}, source_text) as row_hash, 1::tinyint as side
    from (select * {{absent}} from incoming)
    union all
    select hash({{key}}), hash({{columns}}, source_text), -1::tinyint
    from raw.{{feed}}
    where dropped_in_load_id is null and load_id in (select unnest($earlier))
)

select key_hash
from both_versions
group by key_hash
having count(*) <> 2 or min(side) = max(side) or bit_xor(row_hash) <> 0
