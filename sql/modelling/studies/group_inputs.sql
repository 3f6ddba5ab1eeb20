-- Naming the columns spares the panel's joins all the others.
select bank_id, period_end, market_method, {{columns}}
from (
{{study_panel}}
)
order by bank_id, period_end
