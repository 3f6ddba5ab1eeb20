-- One row for each currency and period with a rate by its cutoff.
-- dated: period_end
select currencies.currency, frequency, period_end, rate, rates.date as rate_date, cutoff >= old_from as is_old_rate
from core.periods
cross join (select distinct currency from core.rates) as currencies
asof inner join core.rates on currencies.currency = rates.currency and cutoff >= rates.date
