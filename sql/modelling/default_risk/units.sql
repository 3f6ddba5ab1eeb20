-- hash() is applied twice before xor, because a row's hash is itself an xor and changes could cancel.
with methods as (
    select unnest($methods, recursive := true)
),

inputs as (
    select
        bank_id,
        period_end,
        basis,
        bit_xor(hash(hash(*columns(* exclude (rate, is_old_rate))))) as main_hash,
        bit_xor(hash(hash(frequency, rate, is_old_rate))) as rate_hash
    from core.credit_inputs
    where not (basis = 'book' and status = 'no_statement')
    group by bank_id, period_end, basis
)

select
    bank_id as subject,
    period_end as month_end,
    method as part,
    hash(signature, main_hash, if(needs_rate, rate_hash, 0)) as input_hash
from inputs
inner join methods using (basis)
