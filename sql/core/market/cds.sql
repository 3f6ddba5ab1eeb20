-- One row for each bank and date.
select bank_id, date, arg_max(spread_bp, position) as spread_bp
from screened.cds
where date <= (select as_of from core.as_of_date)
group by bank_id, date
