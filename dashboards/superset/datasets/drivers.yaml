table_name: drivers
description: For each choice of period, what moves each bank's probability from that of the model's median bank.
sql: |
  with choices as (
      select label as period, frequency, period_end from mart.dim_period
      union all
      select 'Latest', frequency, period_end from mart.latest_period where is_shortest
  )

  select
      period,
      case when name = bank_id then name else name || ' (' || bank_id || ')' end as bank,
      case driver
          when 'country_level' then 'Level of its country'
          when 'own_failures' then 'Failures on record in its country'
          when 'statements_floor' then 'Statements far worse than its shares'
          when 'equity_to_assets' then 'Equity to assets'
          when 'tier1_ratio' then 'Tier 1 ratio'
          when 'equity_growth' then 'Growth of equity'
          when 'asset_growth' then 'Growth of assets'
          when 'liquid_to_assets' then 'Liquid assets to assets'
          when 'roa' then 'Return on assets'
          when 'npl_to_assets' then 'Non-performing loans to assets'
          when 'recent_equity_vol' then 'Volatility of its shares'
          when 'equity_return' then 'Return on its shares'
          when 'market_capital_ratio' then 'Market capital ratio'
          else replace(driver, '_', ' ')
      end as driver,
      value,
      exp(contribution) as odds_multiple
  from choices
  inner join mart.fact_failure_drivers using (frequency, period_end)
  inner join mart.dim_bank using (bank_id)
  where driver <> 'base'
columns:
  - {column_name: period, type: VARCHAR, verbose_name: Period chosen}
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: driver, type: VARCHAR, verbose_name: Driver}
  - {column_name: value, type: DOUBLE PRECISION, verbose_name: Value}
  - {column_name: odds_multiple, type: DOUBLE PRECISION, verbose_name: Multiplies the odds by}
metrics: []
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 20d44ead-f26a-5037-a7ed-ea940130733d
version: 1.0.0
