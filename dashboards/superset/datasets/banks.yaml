table_name: banks
description: One row for each bank, for the Country, Bank type and Bank filters.
sql: |
  with latest as (
      select bank_id, failure_probability
      from mart.latest_period
      inner join mart.bank_period using (frequency, period_end)
      where is_shortest and is_open
  )

  select
      case when name = bank_id then name else name || ' (' || bank_id || ')' end as bank,
      coalesce(country, 'not given') as country,
      coalesce(bank_type, 'not given') as bank_type,
      failure_probability
  from mart.dim_bank
  left join latest using (bank_id)
columns:
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: bank_type, type: VARCHAR, verbose_name: Bank type}
  - {column_name: failure_probability, type: DOUBLE PRECISION}
metrics:
  - {metric_name: riskiness, verbose_name: Riskiness, expression: 'coalesce(max(failure_probability), 0)'}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 1f3a5492-1b1e-59c2-95c4-4be4b41f1a69
version: 1.0.0
