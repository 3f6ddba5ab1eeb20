table_name: reviews
description: Each bank's reviews. One that has none has a row that says so.
sql: |
  select
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(date || '', '') as reviewed_on,
      concat_ws(', approved by ', author, approver) as people,
      coalesce(alert_level_then, '') as level_then,
      coalesce(alert_level, '') as override,
      case
          when date is null then 'not reviewed'
          when not is_in_force then 'no longer in force'
          when has_worsened then 'WORSE since'
          else 'in force'
      end as state,
      coalesce(expires_on || '', '') as expires,
      coalesce(note, '') as note
  from mart.dim_bank as banks
  left join mart.fact_reviews using (bank_id)
columns:
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: reviewed_on, type: VARCHAR, verbose_name: Date}
  - {column_name: people, type: VARCHAR, verbose_name: By}
  - {column_name: level_then, type: VARCHAR, verbose_name: Model then}
  - {column_name: override, type: VARCHAR, verbose_name: Override}
  - {column_name: state, type: VARCHAR, verbose_name: Now}
  - {column_name: expires, type: VARCHAR, verbose_name: Expires}
  - {column_name: note, type: VARCHAR, verbose_name: Note}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 5d0b7c52-3f0e-5a41-9b1d-6c2e8a47f913
version: 1.0.0
