-- The latest of each kind, so that a common kind does not crowd out a rare one.
select check_name, count(*) over (partition by check_name) as n_of_kind, bank_id, date, file, line, detail
from mart.data_quality
-- The work list has the questions on returns.
where kind = 'finding' and check_name <> 'questioned_return'
qualify row_number() over (partition by check_name order by date desc, finding_no) <= $most_examples
order by n_of_kind desc, check_name, date desc, finding_no
