-- The periods, nearest the opening one, in which the report holds every bank's stressed capital and drivers.
-- The budget is in bank-periods, and allows for two scenarios.
select period_end
from $period_sizes
qualify greatest($n_scenarios / 2, 1) * sum(n_banks) over (order by abs(age), age desc) <= $most_near_rows or age = 0
