-- One row for each country and quarter with a value of a series that scenarios have: its last, as last revised.
select
    country,
    (date_trunc('quarter', date) + interval 3 month)::date - 1 as quarter_end,
    arg_max(value, (date, known_on)) filter (series = 'gdp_growth') as gdp_growth,
    arg_max(value, (date, known_on)) filter (series = 'unemployment') as unemployment,
    arg_max(value, (date, known_on)) filter (series = 'policy_rate') as policy_rate
from core.macro
-- A series in percent would pass for a depression or a boom.
semi join (select country, series from core.macro group by all having median(abs(value)) < 0.7) using (country, series)
where series in ('gdp_growth', 'unemployment', 'policy_rate')
group by all
