-- The asset fit behind one structural spread method, for each bank and period of the chunk. The methods
-- that extend merton take the book fit of a bank that has no market value.
with fits as (
    select fits.*
    from risk.default_risk as fits
    inner join $chunk on bank_id = subject and period_end = month_end and part = $method
    where fits.method in ($fit, 'book') and period_end between $first_month and $last_month
),

own as (
    select *, $fit <> $method and status in ('no_prices', 'no_market_cap') as prefers_book from fits where method = $fit
),

book as (
    select * replace (concat_ws(',', flags, 'book_assets') as flags) from fits where method = 'book' and $fit <> $method
),

chosen as (
    select own.* exclude (prefers_book)
    from own
    left join book using (bank_id, frequency, period_end)
    where not (prefers_book and book.method is not null)
    union all
    select * from book semi join (from own where prefers_book) using (bank_id, frequency, period_end)
)

select bank_id, frequency, period_end, asset_value, asset_vol, default_point, rate, drift, status, flags, history_no
from chosen
inner join core.banks using (bank_id)
asof left join (from core.rate_histories where $method = 'vasicek') as histories
    on banks.currency = histories.currency and as_of_date >= month_end
-- core.spreads_without_feed has the others.
where status <> 'no_prices' and not ($method = 'book' and status = 'no_statement')
order by period_end, bank_id, frequency
