-- One row for each bank, class of shares and date, as the files give it. arg_max skips nulls, which is how
-- files are combined. Rows after the as-of date stay, because they show what the closes were adjusted for.
select
    bank_id,
    coalesce(share_class, '') as share_class,
    date,
    arg_max(
        columns(['close', 'adj_close', 'market_cap', 'shares_outstanding', 'volume', 'split_ratio', 'dividend']),
        position
    ),
    arg_max_null(columns(['load_id', 'line', 'currency', 'adjusted_for', 'adjusted_through']), position)
        filter (close is not null),
    arg_max_null(currency, position) filter (market_cap is not null) as market_cap_currency
from screened.prices
group by all
having count(close) > 0
