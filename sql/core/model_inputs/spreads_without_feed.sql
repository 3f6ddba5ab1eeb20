-- view: One row for each bank, period and spread method that lacks its feed, and so passes through no model.
with fits as (
    select bank_id, frequency, period_end, method, status
    from core.inputs_without_feed
    inner join core.default_risk_methods using (basis)
    where method in ('merton', 'book')
)

from fits
union all
-- These would take the book fit if there were one.
select bank_id, frequency, period_end, unnest(['vasicek', 'first_passage']), status
from fits
where method = 'merton' and not exists (from core.default_risk_methods where method = 'book')
union all
select bank_id, frequency, period_end, 'calibrated', status from core.inputs_without_feed where basis = 'market'
union all
select bank_id, frequency, period_end, 'reduced_form', 'no_cds'
from core.bank_periods
anti join (from core.period_quotes where cds_status <> 'no_cds') using (bank_id, frequency, period_end)
where not is_after_last_price
