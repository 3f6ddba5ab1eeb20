-- view: One row for each stored capital charge, with the flags of the prices behind it.
select charges.* replace (if(status = 'ok', nullif(concat_ws(',', trailing_250_flags, flags), ''), flags) as flags)
from warehouse.model.capital_charges as charges
left join core.period_price_flags using (bank_id, frequency, period_end)
