-- The quarter ends of open banks, in a fixed order, with the CDS quotes that the implied spread is fitted to.
select inputs.*, if($spreads_quote_maturity = 5, cds_bp, null) as cds_bp
from risk.failure_inputs as inputs
left join (select bank_id, frequency, period_end, cds_bp from core.period_quotes) using (bank_id, frequency, period_end)
where years > 0 and status = 'ok'
order by bank_id, period_end
