-- One row for each country, series and date that can be a market's price of that day, such as an index level
-- or an exchange rate. A value that came out weeks after its date is an average over a period, and is not.
select country, series, date, arg_max(value, known_on) as value
from core.macro
where known_on - date <= $checks_gap_days
group by all
