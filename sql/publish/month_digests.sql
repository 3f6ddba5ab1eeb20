-- A digest of a table's rows for each month. hash() is applied twice before xor, because a row's hash is itself an
-- xor and changes could cancel.
select coalesce(last_day({{date}}), date '0001-01-31') as month_end, bit_xor(hash(hash('{{table}}', *columns(*)))) as digest
from {{table}}
group by 1
