-- The ratios of the statement behind one bank-period, as last restated.
select ratios.*
from mart.bank_period
inner join mart.fact_bank_ratios as ratios
    on bank_period.bank_id = ratios.bank_id and bank_period.ratios_statement_date = ratios.statement_date
where bank_period.bank_id = $bank_id and bank_period.frequency = $frequency and bank_period.period_end = $period_end
