-- For each month, a hash of the settings and of the tables that the patched marts read, which the graph names.
with digests as (
    {{digests}}
    union all
    -- A month at the end of time stands for all the rows that have been loaded, and so for whatever else a mart reads.
    select $last_month::date, hash(
        (select as_of from core.as_of_date),
        (select bit_xor(hash(hash(*columns(*)))) from meta.loads),
        (select bit_xor(hash(hash(*columns(*)))) from raw.rejections),
        (select bit_xor(hash(hash(*columns(*)))) from model.studies)
    )
)

select month_end, hash($settings, bit_xor(hash(digest))) as month_hash
from digests
group by month_end
