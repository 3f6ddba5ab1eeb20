-- For each month, a hash of all that the patched marts read of it: the settings, the models' results by way of
-- their ledger, and the core tables from which status rows, ratios and alerts come.
-- hash() is applied twice before xor, because a row's hash is itself an xor and changes could cancel.
with periods as (
    select periods.* exclude (failed_on, closed_on), name, country, bank_type, ownership
    from core.bank_periods as periods
    inner join core.banks using (bank_id)
),

rows (month_end, row_hash) as (
    select month_end, hash(model, subject, part, input_hash) from model.ledger where input_hash is not null
    union all
    select period_end, hash(*columns(*)) from periods
    union all
    select period_end, hash(*columns(*)) from core.credit_inputs
    union all
    select month_end, hash(*columns(*)) from core.return_months
    union all
    select period_end, hash(*columns(*)) from core.period_ratios
    union all
    select last_day(known_on), hash(*columns(* exclude (load_id, line))) from core.statements
    union all
    select period_end, hash(*columns(*)) from core.failure_risk
    union all
    select period_end, hash(*columns(*)) from core.alert_measures
    union all
    -- A month at the end of time stands for what the other marts read, and is the same only if nothing is new.
    select $last_month::date, hash(
        (select as_of from core.as_of_date),
        (select bit_xor(hash(hash(*columns(*)))) from meta.loads),
        (select bit_xor(hash(hash(*columns(*)))) from raw.rejections),
        (select bit_xor(hash(hash(*columns(*)))) from model.studies)
    )
)

select month_end, hash($settings, bit_xor(hash(row_hash))) as month_hash
from rows
group by month_end
