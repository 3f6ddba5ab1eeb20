-- view: One row for each bank, period and basis that has no feed yet, as most banks never have for the market.
-- These pass through no model. Their status rows are made from this whenever they are read.
with book as (
    select * from core.credit_inputs where basis = 'book'
)

select
    bank_id,
    frequency,
    period_end,
    'market' as basis,
    null::date as as_of_date,
    statement_date,
    total_liabilities,
    short_term_liabilities,
    long_term_liabilities,
    debt_share,
    rate,
    'no_prices' as status
from book
where not has_traded
union all
select bank_id, frequency, period_end, 'book', as_of_date, null, null, null, null, null, rate, status
from book
where status = 'no_statement'
