select quotes.*
from core.period_quotes as quotes
inner join $chunk on bank_id = subject and period_end = month_end and part = $method
where
    period_end between $first_month and $last_month
    -- core.spreads_without_feed has the others.
    and if($method = 'reduced_form', cds_status <> 'no_cds', status <> 'no_prices')
order by bank_id, period_end, frequency
