-- One row for each bank and day that has clearly different closes in one file, or under two of the bank's ids.
-- They may be two securities. A later file under the same id is a correction, and no conflict.
with superseded as (
    select valid.bank_id, valid.date, valid.share_class, valid.close, load_id, stored.bank_id as listed_as
    from screened.valid_prices as valid
    semi join (from screened.row_outcomes where outcome = 'superseded') using (load_id, row_no)
    inner join raw.prices as stored using (load_id, row_no)
)

select distinct used.bank_id, used.date
from screened.prices as used
inner join superseded
    on
        used.bank_id = superseded.bank_id
        and used.date = superseded.date
        and used.share_class is not distinct from superseded.share_class
inner join raw.prices as stored on used.load_id = stored.load_id and used.row_no = stored.row_no
where
    (used.load_id = superseded.load_id or stored.bank_id <> superseded.listed_as)
    and abs(ln(used.close / superseded.close)) > 0.02
