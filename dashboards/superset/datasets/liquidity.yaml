table_name: liquidity
description: The days that each bank survives each run.
sql: |
  select
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(country, 'not given') as country,
      scenario,
      days_survived,
      coalesce(replace(replace(flags, ',', ', '), '_', ' '), '') as caveats
  from mart.fact_liquidity_stress
  inner join mart.dim_bank as banks using (bank_id)
  where status = 'ok'
columns:
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: scenario, type: VARCHAR, verbose_name: Run}
  - {column_name: days_survived, type: INTEGER, verbose_name: Days survived of 30}
  - {column_name: caveats, type: VARCHAR, verbose_name: Caveats}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 45def608-d3b8-578f-a0d5-f489703db215
version: 1.0.0
