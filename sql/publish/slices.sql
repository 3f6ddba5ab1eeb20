-- hash() is applied twice before xor, because a row's hash is itself an xor and changes could cancel.
select ({{slice}})::integer as slice, count(*) as n_rows, bit_xor(hash(hash(*columns(*)))) as digest
from mart.{{table}}
group by slice
order by slice
