-- The periods, nearest the opening one, in which the report holds every bank's stressed capital.
select period_end
from $period_sizes
qualify $n_scenarios * sum(n_banks) over (order by abs(age), age desc) <= $most_capital_rows or age = 0
