select sectors.*, link_source from mart.fact_sector_projection as sectors inner join mart.fact_npl_link using (country, scenario)
order by country, currency, scenario, quarter
