-- The daily returns of some banks, in no order, each beside their country's index.
with banks as (
    select unnest($bank_ids::varchar[]) as bank_id, unnest(range(len($bank_ids::varchar[])))::integer as bank_no
)

select bank_no, date, log_return, ln(value) as log_index
from core.returns
inner join banks using (bank_id)
left join (from core.macro_prices where country = $country and series = 'market_index') using (date)
where date between $first_day and $last_day and log_return is not null
