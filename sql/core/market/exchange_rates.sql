-- One row for each pair of currencies and date: the units of `bank_currency` that one of `currency` buys.
-- A macro series named like USD/HKD states its pair. A country's plain exchange_rate is assumed to be the
-- price of a US dollar, and serves only until the pair itself is known.
with pairs as (
    select upper(series[:3]) as base, upper(series[-3:]) as quote, country, series, date, value
    from core.macro_prices
    where regexp_full_match(series, '[A-Za-z]{3}[/_ -]?[A-Za-z]{3}') and value > 0
),

countries as (
    select distinct country, currency
    from (select bank_id, country from core.listed_banks)
    inner join core.bank_currencies using (bank_id)
),

quotes as (
    select *, false as is_assumed from pairs
    union all
    select 'USD', currency, country, series, date, value, true
    from core.macro_prices
    inner join countries using (country)
    where series = 'exchange_rate' and currency <> 'USD'
),

both_ways as (
    select base as currency, quote as bank_currency, value as exchange_rate, date, is_assumed, country, series from quotes
    union all
    select quote, base, 1 / value, date, is_assumed, country, series from quotes
)

select currency, bank_currency, date, exchange_rate, is_assumed
from both_ways
qualify
    row_number() over (partition by currency, bank_currency, date order by is_assumed, country, series) = 1
    and is_assumed = bool_and(is_assumed) over (partition by currency, bank_currency order by date)
