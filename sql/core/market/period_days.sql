-- view: One row for each bank and trading day that ends a period.
select returns.*
from core.returns
semi join core.bank_periods on returns.bank_id = bank_periods.bank_id and returns.date = bank_periods.price_date
