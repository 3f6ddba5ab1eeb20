-- grain: One row for each link of fact_npl_link and quarter of its country's worst downturn: how the link would have done.
-- key: country, scenario, quarter
select country, scenario, unnest(replay, recursive := true) from risk.npl_links
