-- grain: One row for each bank and run on its funding, from its latest statement. A scenario is no forecast.
-- key: bank_id, scenario
-- history: kept
from risk.liquidity_stress
