-- One row for each country and scenario: the link from the economy to bad loans, its replay of the country's worst
-- downturn, and each quarter's shocks. Python fits `$links`.
-- reads: core.macro_quarters, core.npl_history
from $links semi join core.scenario_paths using (country, scenario)
