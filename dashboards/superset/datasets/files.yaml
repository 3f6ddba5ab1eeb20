table_name: files
description: The latest version of each file that has not been withdrawn.
sql: |
  select feed, last_date, n_read, n_quarantined
  from mart.loads
  where is_latest_version and withdrawn_in_run_id is null
columns:
  - {column_name: feed, type: VARCHAR, verbose_name: Feed}
  - {column_name: last_date, type: DATE, is_dttm: true}
  - {column_name: n_read, type: INTEGER}
  - {column_name: n_quarantined, type: INTEGER}
metrics:
  - {metric_name: n_files, verbose_name: Files, expression: count(*)}
  - {metric_name: rows_read, verbose_name: Rows read, expression: sum(n_read)}
  - {metric_name: rows_quarantined, verbose_name: Quarantined, expression: sum(n_quarantined)}
  - {metric_name: latest_date, verbose_name: Latest date, expression: cast(max(last_date) as varchar)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 1297f16c-39fd-5114-b569-58d712eb10d1
version: 1.0.0
