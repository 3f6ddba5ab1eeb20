-- For each bank of the chunk and each set of months that some methods need: the returns from the
-- longest lookback before the first of them, and which of those days are origins of a forecast.
with method_months as (
    select subject as bank_id, part as method, list(month_end order by month_end) as months
    from $chunk
    group by all
),

tasks as (
    select bank_id, months, list(method order by method) as methods from method_months group by all
),

bounds as (
    select tasks.*, first_day_no - $lookback as first_day_no
    from tasks
    inner join core.return_months on tasks.bank_id = return_months.bank_id and months[1] = month_end
)

select
    bounds.bank_id,
    methods,
    list({
        'date': date,
        'log_return': log_return,
        'next_date': next_date,
        'next_return': next_return,
        'flags': flags,
        'is_daily': is_daily,
        'is_origin': day_no > $market_risk_window and list_contains(months, last_day(date))
    } order by date) as days
from bounds
inner join core.forecast_days as days
    on bounds.bank_id = days.bank_id and day_no > greatest(first_day_no, 1) and date <= months[-1]
group by bounds.bank_id, methods
order by bounds.bank_id, methods
