-- grain: One row for each month, quarter and year from the first data to the as-of date.
-- key: frequency, period_end
-- history: kept
select
    frequency,
    period_end,
    period_start,
    case frequency
        when 'month' then strftime(period_end, '%Y-%m')
        when 'quarter' then year(period_end) || '-Q' || quarter(period_end)
        else year(period_end)::varchar
    end as label,
    year(period_end) as year,
    is_complete
from core.periods
