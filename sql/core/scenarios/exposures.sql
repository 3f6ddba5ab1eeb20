-- One row for each lender and borrower in the latest month for which the lender's country has exposures.
with known as (
    select rows.bank_id, coalesce(known_banks.bank_id, borrower_id) as borrower_id, date, arg_max(amount, position) as amount
    from screened.exposures as rows
    left join screened.known_banks on alias = borrower_id
    where date <= (select as_of from core.as_of_date)
    group by all
)

select bank_id, borrower_id, sector_country as country, currency, date, amount
from known
inner join core.banks using (bank_id)
qualify last_day(date) = max(last_day(date)) over (partition by sector_country, currency) and date = max(date) over (partition by bank_id)
