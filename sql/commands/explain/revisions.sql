-- An earlier release published no `old_text` or `new_text`.
select run_id as run, column_name as figure, columns('^(old|new)_'), cause
from mart.revisions
where table_name = 'bank_period' and bank_id = $bank_id and date = $period_end and row_key = $frequency
order by run_id, column_name
