-- The totals that some banks' backtests carry forward, by level and method in the order of the settings.
select bank_no, tallies.*
from model.var_tallies as tallies
inner join $starts as starts on tallies.bank_id = starts.bank_id and period_end = carried_from
order by bank_no, list_position($market_risk_levels::double[], confidence), list_position($market_risk_methods, method)
