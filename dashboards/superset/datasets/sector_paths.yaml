table_name: sector_paths
description: Each sector's path under each scenario, from quarter 0, which is today.
sql: |
  select country, scenario || ', ' || country || ', ' || currency as path, quarter, capital_ratio, npl_ratio
  from mart.fact_sector_projection
  union all
  select country, scenario || ', ' || country || ', ' || currency, 0, starting_capital_ratio, starting_npl_ratio
  from mart.fact_sector_projection
  where quarter = 1
columns:
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: path, type: VARCHAR, verbose_name: Scenario}
  - {column_name: quarter, type: INTEGER, verbose_name: Quarters ahead}
  - {column_name: capital_ratio, type: DOUBLE PRECISION, verbose_name: Capital ratio}
  - {column_name: npl_ratio, type: DOUBLE PRECISION, verbose_name: NPL ratio}
metrics:
  - {metric_name: capital, verbose_name: Capital ratio, expression: max(capital_ratio)}
  - {metric_name: bad_loans, verbose_name: NPL ratio, expression: max(npl_ratio)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 922610d5-be98-5033-b1c2-421c050f1487
version: 1.0.0
