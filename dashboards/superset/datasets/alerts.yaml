table_name: alerts
description: For each choice of period, each bank's alerts.
sql: |
  with choices as (
      select label as period, frequency, period_end from mart.dim_period
      union all
      select 'Latest', frequency, period_end from mart.latest_period where is_shortest
  )

  select
      period,
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(kind, '') as kind,
      coalesce(level, 'none') as level,
      case level when 'critical' then 1 when 'warning' then 2 else 3 end as urgency,
      coalesce(message, 'No rule gives an alert.') as message
  from choices
  inner join mart.bank_period using (frequency, period_end)
  inner join mart.dim_bank as banks using (bank_id)
  left join mart.fact_alerts using (bank_id, frequency, period_end)
columns:
  - {column_name: period, type: VARCHAR, verbose_name: Period chosen}
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: kind, type: VARCHAR, verbose_name: Kind}
  - {column_name: level, type: VARCHAR, verbose_name: Level}
  - {column_name: urgency, type: INTEGER}
  - {column_name: message, type: VARCHAR, verbose_name: Alert}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: a29efbb8-79cb-5554-8073-95113200ec31
version: 1.0.0
