-- The questions on each bank's last year of returns. The latest returns, and the largest banks, come first.
select bank_id, statement_date, message, count(*) over () as n_in_all
from mart.fact_return_checks
inner join $current_banks using (bank_id)
where statement_date > last_statement_date - 365
order by statement_date desc, assets_share desc, bank_id, rule, item
limit $most_questions
