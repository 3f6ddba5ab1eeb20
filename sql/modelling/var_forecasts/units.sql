-- A month's forecasts read its own returns and those of the method's lookback before it. The months
-- that the lookback touches are taken whole, so a correction may redo one month more than it must.
with methods as (
    select unnest($methods, recursive := true)
),

months as (
    select * from core.return_months where last_day_no > $market_risk_window
),

windows as (
    select
        months.bank_id,
        months.month_end,
        lookback,
        hash(
            xor(months.hash_to_date, first_month.hash_before),
            months.outcome_hash,
            least(months.first_day_no, lookback + 1)
        ) as window_hash
    from months
    cross join (select distinct lookback from methods)
    asof inner join core.return_months as first_month
        on
            months.bank_id = first_month.bank_id
            and greatest(months.first_day_no - lookback + 1, 1) >= first_month.first_day_no
)

select bank_id as subject, month_end, method as part, hash(signature, window_hash) as input_hash
from windows
inner join methods using (lookback)
