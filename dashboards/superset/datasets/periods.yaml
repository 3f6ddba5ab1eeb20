table_name: periods
description: What the Period filter offers. Each choice has one frequency.
sql: |
  select label as period, period_key from mart.dim_period
  union all
  select 'Latest', 9999999
columns:
  - {column_name: period, type: VARCHAR, verbose_name: Period}
  - {column_name: period_key, type: INTEGER}
metrics:
  - {metric_name: recency, verbose_name: Recency, expression: max(period_key)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: afb00efb-3a0c-57a2-a1ab-2a1bd7f23a75
version: 1.0.0
