-- A period's backtests read every forecast up to its end.
with forecasts as (
    select subject as bank_id, month_end, bit_xor(hash(hash(month_end, part, input_hash))) as month_hash
    from model.ledger
    where model = 'var_forecasts' and input_hash is not null
    group by all
),

to_date as (
    select bank_id, month_end, bit_xor(month_hash) over (partition by bank_id order by month_end) as history_hash
    from forecasts
),

periods as (
    select
        periods.bank_id,
        period_end,
        bit_xor(hash(hash(frequency, price_date))) as period_hash
    from core.bank_periods as periods
    where price_date is not null
    group by all
)

select periods.bank_id as subject, period_end as month_end, '' as part, hash($signature, period_hash, history_hash) as input_hash
from periods
asof left join to_date on periods.bank_id = to_date.bank_id and period_end >= month_end
