-- view: One row for each quarterly statement with loans and NPLs, as last restated, in a country that has a scenario.
select sector_country as country, bank_id, last_day(period_end - 10) as quarter_end, gross_loans, non_performing_loans
from core.statements
inner join core.banks using (bank_id)
where
    sector_country in (select country from core.scenario_paths)
    and month(period_end - 10) % 3 = 0
    and gross_loans > 0
    and non_performing_loans is not null
qualify row_number() over (partition by bank_id, month_no order by period_end, known_on desc) = 1
