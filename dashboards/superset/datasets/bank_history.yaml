# A chart that adds these rows up has HAVING min(period) = max(period), so that it is blank when it is opened alone.
table_name: bank_history
description: For each choice of period, each bank's rows of that frequency in the ten years up to it. Always filter on
  one period.
sql: |
  with choices as (
      select label as period, frequency, period_end from mart.dim_period
      union all
      select 'Latest', frequency, period_end from mart.latest_period where is_shortest
  ),

  spans as (
      select
          period,
          frequency,
          earlier.period_end,
          earlier.label,
          (chosen.year - earlier.year) * 12
          + extract(month from chosen.period_end) - extract(month from earlier.period_end) as months_back,
          case frequency when 'month' then 1 when 'quarter' then 3 else 12 end as months_in_period
      from choices
      inner join mart.dim_period as chosen using (frequency, period_end)
      inner join mart.dim_period as earlier using (frequency)
  )

  select
      period,
      label,
      period_end,
      months_back / months_in_period as periods_back,
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(banks.country, 'not given') as country,
      coalesce(banks.bank_type, 'not given') as bank_type,
      failure_probability,
      failure_lower,
      failure_upper,
      failure_grade,
      not is_open as has_left,
      -- Without risk weights, the capital ratio is equity over assets. No median may mix the two.
      case when strpos(coalesce(capital_flags, ''), 'leverage_basis') = 0 then capital_ratio end as risk_based_ratio,
      case when strpos(capital_flags, 'leverage_basis') > 0 then capital_ratio end as leverage_ratio,
      npl_ratio,
      dd,
      dd_method
  from spans
  inner join mart.bank_period using (frequency, period_end)
  inner join mart.dim_bank as banks using (bank_id)
  where months_back between 0 and 120
columns:
  - {column_name: period, type: VARCHAR, verbose_name: Period chosen}
  - {column_name: label, type: VARCHAR, verbose_name: Period}
  - {column_name: period_end, type: DATE, verbose_name: Period end, is_dttm: true}
  - {column_name: periods_back, type: DOUBLE PRECISION}
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: bank_type, type: VARCHAR, verbose_name: Type}
  - {column_name: failure_probability, type: DOUBLE PRECISION}
  - {column_name: failure_lower, type: DOUBLE PRECISION}
  - {column_name: failure_upper, type: DOUBLE PRECISION}
  - {column_name: failure_grade, type: VARCHAR}
  - {column_name: has_left, type: BOOLEAN, verbose_name: Has failed or closed}
  - {column_name: risk_based_ratio, type: DOUBLE PRECISION}
  - {column_name: leverage_ratio, type: DOUBLE PRECISION}
  - {column_name: npl_ratio, type: DOUBLE PRECISION}
  - {column_name: dd, type: DOUBLE PRECISION}
  - {column_name: dd_method, type: VARCHAR}
metrics:
  - {metric_name: probability, verbose_name: Probability, expression: max(failure_probability)}
  - {metric_name: low_end, verbose_name: Low end, expression: max(failure_lower)}
  - {metric_name: high_end, verbose_name: High end, expression: max(failure_upper)}
  - {metric_name: chosen_probability, verbose_name: Probability in the chosen period, expression: 'coalesce(max(case when
      periods_back = 0 then failure_probability end), -1)'}
  - {metric_name: median_probability, verbose_name: Median bank, expression: percentile_cont(0.5) within group (order
      by failure_probability)}
  - {metric_name: top_decile_probability, verbose_name: 90th percentile, expression: percentile_cont(0.9) within group
      (order by failure_probability)}
  - {metric_name: n_severe, verbose_name: Severe (from 10%), expression: count(case when failure_grade = 'severe' then
      1 end)}
  - {metric_name: n_high, verbose_name: High (from 3%), expression: count(case when failure_grade = 'high' then 1 end)}
  - {metric_name: n_elevated, verbose_name: Elevated (from 1%), expression: count(case when failure_grade = 'elevated'
      then 1 end)}
  # The median of the few banks that report a ratio would pass for the sector's.
  - {metric_name: median_risk_based_ratio, verbose_name: Capital ratio, expression: case when count(risk_based_ratio) >=
      count(leverage_ratio) then percentile_cont(0.5) within group (order by risk_based_ratio) end}
  - {metric_name: median_leverage_ratio, verbose_name: Equity over assets, expression: case when count(leverage_ratio) >=
      count(risk_based_ratio) then percentile_cont(0.5) within group (order by leverage_ratio) end}
  - {metric_name: median_npl_ratio, verbose_name: NPL ratio, expression: case when 2 * count(npl_ratio) >=
      count(risk_based_ratio) + count(leverage_ratio) then percentile_cont(0.5) within group (order by npl_ratio) end}
  - {metric_name: distance, verbose_name: Distance to default, expression: max(dd)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
version: 1.0.0
