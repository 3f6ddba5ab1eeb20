-- One row for each currency and month end since its first rate, with the month-end rates up to it.
with months as (
    select currency, unnest(generate_series(first_month, as_of::timestamp, interval 1 month)) as month_start, as_of
    from (select currency, date_trunc('month', min(date))::timestamp as first_month from core.rates group by currency)
    cross join core.as_of_date
),

month_ends as (
    select currency, last_day(month_start) as month_end from months where last_day(month_start) <= as_of
)

select
    row_number() over (order by month_ends.currency, month_end) as history_no,
    month_ends.currency,
    month_end,
    list(rate) over (to_date rows 12 * $spreads_vasicek_years - 1 preceding) as month_end_rates,
    bit_xor(hash(hash(month_ends.currency, month_end, rate))) over to_date as hash_to_date
from month_ends
asof inner join core.rates on month_ends.currency = rates.currency and month_end >= rates.date
window to_date as (partition by month_ends.currency order by month_end)
