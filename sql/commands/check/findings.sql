-- Each kind of finding: the first for each of a few files and banks, and how many more there are.
with firsts as (
    select *, count(*) over (partition by check_name, file, bank_id) as n_alike
    from mart.data_quality
    where kind = 'finding'
    qualify row_number() over (partition by check_name, file, bank_id order by finding_no) = 1
),

numbered as (
    select
        *,
        row_number() over (partition by check_name order by finding_no) as place,
        sum(n_alike) over (partition by check_name order by finding_no desc) as n_from_here
    from firsts
)

select check_name, file, line, bank_id, date, detail, if(place = 5, n_from_here, n_alike) as n
from numbered
where place <= 5
order by check_name, place
