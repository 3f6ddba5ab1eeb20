-- One row for each bank and ex-date on record, in the actions feed or in a price file's own columns.
-- Those after the as-of date are here too, because a vendor's closes may be adjusted for them.
with listed as (
    select
        bank_id,
        ex_date,
        arg_max(columns(['split_ratio', 'dividend', 'rights_ratio', 'rights_price', 'currency', 'load_id', 'line']), position)
    from screened.actions
    group by bank_id, ex_date
),

in_prices as (
    select bank_id, date as ex_date, split_ratio, dividend, currency, adjusted_through, load_id, line
    from core.quotes
    where split_ratio <> 1 or dividend > 0
    qualify row_number() over (partition by bank_id, date order by share_class) = 1
),

-- Sources differ by a few days on the date of one action, and a vendor may list a rights issue as a split.
splits as (
    select bank_id, ex_date, split_ratio, load_id, line from listed where split_ratio <> 1
    union all
    select bank_id, ex_date, split_ratio, load_id, line
    from in_prices as own
    where split_ratio <> 1 and not exists (
        from listed
        where bank_id = own.bank_id and abs(ex_date - own.ex_date) <= 7 and (split_ratio <> 1 or rights_ratio > 0)
    )
),

-- A vendor restates its dividends for later splits, as it does its closes.
dividends as (
    select own.bank_id, own.ex_date, dividend * coalesce(product(splits.split_ratio order by splits.ex_date), 1) as dividend,
        currency, own.load_id, own.line
    from in_prices as own
    left join splits on own.bank_id = splits.bank_id and splits.ex_date between own.ex_date and adjusted_through
    where dividend > 0
    group by own.bank_id, own.ex_date, dividend, currency, own.load_id, own.line
    union all
    select bank_id, ex_date, dividend, currency, load_id, line
    from listed as own
    where dividend > 0 and not exists (
        from in_prices where bank_id = own.bank_id and abs(ex_date - own.ex_date) <= 7 and dividend > 0
    )
),

rights as (
    from listed where rights_ratio > 0
)

select
    bank_id,
    ex_date,
    coalesce(splits.split_ratio, 1) as split_ratio,
    coalesce(dividends.dividend, 0) as dividend,
    coalesce(rights.rights_ratio, 0) as rights_ratio,
    coalesce(rights.rights_price, 0) as rights_price,
    coalesce(dividends.currency, rights.currency) as currency,
    coalesce(dividends.load_id, splits.load_id, rights.load_id) as load_id,
    coalesce(dividends.line, splits.line, rights.line) as line
from splits
full join dividends using (bank_id, ex_date)
full join rights using (bank_id, ex_date)
