table_name: findings
description: What looks suspicious in the data, and the rows that were quarantined.
sql: |
  select
      'flagged' as outcome,
      replace(check_name, '_', ' ') as check_name,
      coalesce(bank_id, '') as bank_id,
      coalesce(cast(date as varchar), '') as day,
      concat_ws(', line ', file, line) as place,
      detail
  from mart.data_quality
  where kind = 'finding'
  union all
  select 'quarantined', replace(check_name, '_', ' '), coalesce(bank_id, ''), '', concat_ws(', line ', file, line), reason
  from mart.quarantine
  where is_in_latest_version
columns:
  - {column_name: outcome, type: VARCHAR, verbose_name: Outcome}
  - {column_name: check_name, type: VARCHAR, verbose_name: Check}
  - {column_name: bank_id, type: VARCHAR, verbose_name: Bank id}
  - {column_name: day, type: VARCHAR, verbose_name: Date}
  - {column_name: place, type: VARCHAR, verbose_name: File}
  - {column_name: detail, type: VARCHAR, verbose_name: Detail}
metrics:
  - {metric_name: n_findings, verbose_name: Count, expression: count(*)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 4608854b-7bb9-5fdb-9d42-00c774362c47
version: 1.0.0
