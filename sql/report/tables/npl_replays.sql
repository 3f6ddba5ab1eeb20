from mart.fact_npl_replay order by country, scenario, quarter
