-- One row for each bank and ex-date. `split_factor` is the shares now held for one held before any split
-- or rights issue.
select *, product(split_ratio * (1 + rights_ratio)) over (partition by bank_id order by ex_date) as split_factor
from core.recorded_actions
where ex_date <= (select as_of from core.as_of_date)
