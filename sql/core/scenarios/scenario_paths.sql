-- One row for each country, scenario and quarter up to the 12th. A blank keeps the quarter before's value, and is
-- null before the first. Unlike a price, a row that has left its file no longer counts.
with given as (
    select scenario, upper(country) as country, quarter::integer as quarter, arg_max(columns(['gdp_growth', 'unemployment', 'policy_rate', 'depreciation']), position)
    from screened.scenarios
    where quarter <= 12 and dropped_in_load_id is null
    group by all
),

applied as (
    select countries.country, given.* exclude (country)
    from (select distinct country from core.starting_positions) as countries
    inner join given on coalesce(given.country = countries.country, true)
    qualify given.country is not null or count(given.country) over (partition by countries.country, scenario) = 0
),

quarters as (
    select country, scenario, unnest(generate_series(1, max(quarter)))::integer as quarter from applied group by country, scenario
)

select
    country,
    scenario,
    quarter,
    last_value(columns(['gdp_growth', 'unemployment', 'policy_rate', 'depreciation']) ignore nulls)
        over (partition by country, scenario order by quarter)
from quarters
left join applied using (country, scenario, quarter)
