-- grain: One row for each country and scenario: how its bad loans are taken to respond to the series that the scenario has.
-- key: country, scenario
-- history: kept
select country, scenario, link_source, persistence, per_gdp_growth, per_unemployment, per_policy_rate, usual_growth, n_obs, flags
from risk.npl_links
