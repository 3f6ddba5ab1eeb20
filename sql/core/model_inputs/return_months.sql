-- One row for each bank and month with a price, with hashes by which a change in any stretch of months
-- shows. hash() is applied twice before xor, because a row's hash is itself an xor and changes could cancel.
with months as (
    select
        bank_id,
        last_day(date) as month_end,
        min(day_no) as first_day_no,
        max(day_no) as last_day_no,
        bit_xor(hash(hash(date, log_return))) as return_hash,
        bit_xor(hash(hash(date, next_date, next_return, is_daily, flags))) as outcome_hash
    from core.forecast_days
    group by all
)

select
    * exclude (return_hash),
    bit_xor(return_hash) over (partition by bank_id order by month_end) as hash_to_date,
    xor(hash_to_date, return_hash) as hash_before
from months
