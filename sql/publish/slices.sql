-- hash() is applied twice before xor, because a row's hash is itself an xor and changes could cancel.
-- The columns' names count too, because a user's own column can be renamed and keep its values.
select
    ({{slice}})::integer as slice,
    count(*) as n_rows,
    hash(bit_xor(hash(hash(*columns(*)))), (select list(column_name) from (describe mart.{{table}}))) as digest
from mart.{{table}}
group by slice
order by slice
