table_name: breaches
description: Each bank's worst point under each scenario.
sql: |
  select
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(country, 'not given') as country,
      scenario,
      coalesce('quarter ' || min(first_breach_quarter), 'never') as first_breach,
      coalesce(min(first_breach_quarter), 13) as urgency,
      min(starting_capital_ratio) as starting_capital_ratio,
      min(capital_ratio) as lowest_ratio,
      min(breaking_multiple) as breaking_multiple,
      coalesce(replace(replace(min(flags), ',', ', '), '_', ' '), '') as caveats
  from mart.fact_projection
  inner join mart.dim_bank as banks using (bank_id)
  where status = 'ok'
  group by 1, 2, 3
columns:
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: scenario, type: VARCHAR, verbose_name: Scenario}
  - {column_name: first_breach, type: VARCHAR, verbose_name: First below a minimum}
  - {column_name: urgency, type: INTEGER, verbose_name: Urgency}
  - {column_name: starting_capital_ratio, type: DOUBLE PRECISION, verbose_name: Capital today}
  - {column_name: lowest_ratio, type: DOUBLE PRECISION, verbose_name: At its lowest}
  - {column_name: breaking_multiple, type: DOUBLE PRECISION, verbose_name: Breaking multiple}
  - {column_name: caveats, type: VARCHAR, verbose_name: Caveats}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: b0d2985c-1966-5c46-be7a-e8d33010af3d
version: 1.0.0
