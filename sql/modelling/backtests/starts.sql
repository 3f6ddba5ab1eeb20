-- For each bank of the chunk, the first day that its backtests must read. That is a few days before the end of the latest
-- year whose totals are up to date and end before every span that is wanted, or else the bank's first day.
with wanted as (
    select periods.bank_id, min(period_start) as first_start, min(last_day_no) as first_stop, max(price_date) as last_date
    from core.bank_periods as periods
    inner join $chunk as chunk on periods.bank_id = subject and period_end = chunk.month_end
    inner join core.return_months as months on periods.bank_id = months.bank_id and last_day(price_date) = months.month_end
    group by periods.bank_id
),

up_to_date as (
    select subject as bank_id, month_end as period_end
    from temp.units
    semi join (from model.ledger where model = 'var_backtests') using (subject, month_end, input_hash)
    where not $scope_force
),

carried as (
    select bank_id, max(period_end) as carried_from, max(day_no) + 1 - $days_read_again as first_day_no
    from model.var_tallies
    semi join up_to_date using (bank_id, period_end)
    inner join wanted using (bank_id)
    where period_end < first_start and day_no between $market_risk_window + 2 and first_stop - $longest_span - 1
    group by bank_id
)

select
    row_number() over (order by wanted.bank_id)::integer as bank_no,
    wanted.bank_id,
    carried_from,
    coalesce(first_day_no, 1) as first_day_no,
    coalesce(previous_date, date '0001-01-01') as first_origin,
    last_date
from wanted
left join carried using (bank_id)
left join core.returns on carried.bank_id = returns.bank_id and first_day_no = day_no
order by bank_no
