table_name: cascades
description: What each bank's failure would do to the others.
sql: |
  select
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(country, 'not given') as country,
      n_failed,
      rounds,
      capital_lost_share,
      coalesce(replace(replace(flags, ',', ', '), '_', ' '), '') as caveats
  from mart.fact_contagion
  inner join mart.dim_bank as banks using (bank_id)
  where status = 'ok'
columns:
  - {column_name: bank, type: VARCHAR, verbose_name: If this bank fails}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: n_failed, type: INTEGER, verbose_name: Banks that fall with it}
  - {column_name: rounds, type: INTEGER, verbose_name: Rounds}
  - {column_name: capital_lost_share, type: DOUBLE PRECISION, verbose_name: Others' capital lost}
  - {column_name: caveats, type: VARCHAR, verbose_name: Caveats}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 13eb7281-4ff1-5957-b897-98cf59f60546
version: 1.0.0
