-- The first row of each file that fails each check, and how many do.
select
    check_name,
    file,
    line,
    bank_id,
    null as date,
    concat(reason, ' (found ' || left(value, 80) || ')', '. ', remedy) as detail,
    count(*) over (partition by file, check_name) as n
from screened.rejected_rows
where dropped_in_load_id is null
qualify row_number() over (partition by file, check_name order by line, row_no) = 1
order by file, line
