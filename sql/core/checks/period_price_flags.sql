-- One row for each bank and period with a finding in its prices so far. `return_flags` has those among the period's
-- own returns. The others have those behind any forecast of the period, of its last 250 days, and to date.
-- dated: period_end
with periods as (
    select periods.bank_id, frequency, period_end, coalesce(before.day_no, 0) + 1 as from_day, last.day_no as to_day
    from core.bank_periods as periods
    inner join core.period_days as last on periods.bank_id = last.bank_id and price_date = last.date
    asof left join core.period_days as before on periods.bank_id = before.bank_id and period_start > before.date
),

findings as (
    select
        bank_id,
        frequency,
        period_end,
        finding,
        bool_or(last_day >= from_day and coalesce(believed_until >= to_day, true)) as is_in_returns,
        -- A day's forecast is made on the day before.
        max(flagged_until) + 1 >= any_value(from_day) as is_in_period,
        max(flagged_until) + 1 > any_value(to_day) - 250 as is_in_250_days
    from periods
    inner join core.price_findings using (bank_id)
    where first_day <= to_day
    group by bank_id, frequency, period_end, finding
)

select
    bank_id,
    frequency,
    period_end,
    string_agg(finding, ',' order by finding) filter (is_in_returns) as return_flags,
    string_agg(finding, ',' order by finding) filter (is_in_period) as period_flags,
    string_agg(finding, ',' order by finding) filter (is_in_250_days) as trailing_250_flags,
    string_agg(finding, ',' order by finding) as to_date_flags
from findings
group by all
