# A chart that adds these rows up has HAVING min(period) = max(period), so that it is blank when it is opened alone.
table_name: bank_period
description: One row for each choice of period and each bank in it. Always filter on one period.
sql: |
  with choices as (
      select label as period, frequency, period_end from mart.dim_period
      union all
      select 'Latest', frequency, period_end from mart.latest_period where is_shortest
  ),

  breaches as (
      select bank_id, string_agg('Fails the scenario ' || scenario || ' in quarter ' || quarter || '.', ' ' order by scenario) as words
      from mart.fact_projection
      where quarter = first_breach_quarter
      group by bank_id
  ),

  reviews as (
      select bank_id, max(date) as reviewed_on, bool_or(is_in_force) as is_in_force, bool_or(is_in_force and has_worsened) as has_worsened
      from mart.fact_reviews
      group by bank_id
  )

  select
      period,
      label,
      case when banks.name = banks.bank_id then banks.name else banks.name || ' (' || banks.bank_id || ')' end as bank,
      coalesce(banks.country, 'not given') as country,
      coalesce(banks.bank_type, 'not given') as bank_type,
      failure_probability,
      failure_lower,
      failure_upper,
      failure_grade,
      failure_rank,
      coalesce(failure_country_rank || ' of ' || n_ranked_in_country, '') as country_rank,
      replace(failure_basis, 'both', 'statements and shares') as failure_basis,
      alert_level,
      -- The state of a review is that of today, so it stands only beside the latest figures.
      concat_ws(
          '; ',
          case
              when period_end < (select period_end from mart.latest_period where is_shortest) then null
              when reviews.has_worsened then 'WORSE since its review of ' || reviewed_on
              when reviews.is_in_force then 'reviewed on ' || reviewed_on
              when reviewed_on is not null then 'review expired'
              when alert_level <> 'none' and is_open then 'not reviewed'
          end,
          case when reviewed_alert_level is distinct from alert_level then 'overridden to ' || reviewed_alert_level end
      ) as review,
      not is_open as has_left,
      -- A rescued bank that trades on would head the list for years, so it follows the open ones with an alert.
      case alert_level when 'critical' then 1 when 'warning' then 2 when 'watch' then 3 else 7 end
      + case when is_open then 0 else 3 end as urgency,
      -- The probability's own reasons, then the gravest alert that does not restate it.
      concat_ws(
          ' ',
          case when failed_on <= period_end then 'Failed on ' || failed_on || '.' end,
          case when closed_on <= period_end then 'Closed on ' || closed_on || '.' end,
          upper(left(failure_reasons, 1)) || substr(failure_reasons, 2) || '.',
          (
              select message
              from mart.fact_alerts as alerts
              where
                  alerts.bank_id = figures.bank_id
                  and alerts.frequency = figures.frequency
                  and alerts.period_end = figures.period_end
                  and kind = 'risk'
                  and rule <> 'failure_probability'
              order by case level when 'critical' then 1 when 'warning' then 2 else 3 end, rule
              limit 1
          ),
          case when period_end >= (select period_end from mart.latest_period where is_shortest) then breaches.words end
      ) as why,
      capital_ratio,
      npl_ratio,
      dd,
      dd_method,
      spread_bp,
      spread_method,
      var_99,
      coalesce(statement_date, ratios_statement_date) as statement_date,
      replace(
          concat_ws(
              '; ',
              nullif(failure_status, 'ok'),
              replace(replace(failure_flags, 'before_vintage', 'model fitted to later data'), ',', ', '),
              'capital: '
              || replace(replace(nullif(capital_flags, failure_flags), 'leverage_basis', 'equity over assets'), ',', ', '),
              'ratios: ' || replace(nullif(ratios_flags, failure_flags), ',', ', '),
              case when data_alert_level <> 'none' then 'late data' end
          ),
          '_',
          ' '
      ) as caveats,
      replace(
          concat_ws(
              '; ',
              'distance: ' || coalesce(nullif(status, 'ok'), replace(flags, ',', ', ')),
              'spread: ' || replace(spread_flags, ',', ', '),
              'VaR: ' || coalesce(nullif(var_status, 'ok'), replace(var_flags, ',', ', '))
          ),
          '_',
          ' '
      ) as market_caveats,
      (select as_of from mart.runs order by run_id desc limit 1) as data_up_to
  from choices
  inner join mart.dim_period using (frequency, period_end)
  inner join mart.bank_period as figures using (frequency, period_end)
  inner join mart.dim_bank as banks using (bank_id)
  left join reviews using (bank_id)
  left join breaches using (bank_id)
columns:
  - {column_name: period, type: VARCHAR, verbose_name: Period chosen}
  - {column_name: label, type: VARCHAR, verbose_name: Period}
  - {column_name: bank, type: VARCHAR, verbose_name: Bank}
  - {column_name: country, type: VARCHAR, verbose_name: Country}
  - {column_name: bank_type, type: VARCHAR, verbose_name: Type}
  - {column_name: failure_probability, type: DOUBLE PRECISION, verbose_name: Failure in a year}
  - {column_name: failure_lower, type: DOUBLE PRECISION, verbose_name: Low end}
  - {column_name: failure_upper, type: DOUBLE PRECISION, verbose_name: High end}
  - {column_name: failure_grade, type: VARCHAR, verbose_name: Grade}
  - {column_name: failure_rank, type: INTEGER, verbose_name: Rank}
  - {column_name: country_rank, type: VARCHAR, verbose_name: Rank in country}
  - {column_name: failure_basis, type: VARCHAR, verbose_name: Rests on}
  - {column_name: alert_level, type: VARCHAR, verbose_name: Alert}
  - {column_name: review, type: VARCHAR, verbose_name: Review}
  - {column_name: has_left, type: BOOLEAN, verbose_name: Has failed or closed}
  - {column_name: urgency, type: INTEGER}
  - {column_name: why, type: VARCHAR, verbose_name: Why}
  - {column_name: capital_ratio, type: DOUBLE PRECISION, verbose_name: Capital ratio}
  - {column_name: npl_ratio, type: DOUBLE PRECISION, verbose_name: NPL ratio}
  - {column_name: dd, type: DOUBLE PRECISION, verbose_name: Distance to default}
  - {column_name: dd_method, type: VARCHAR, verbose_name: Distance method}
  - {column_name: spread_bp, type: DOUBLE PRECISION, verbose_name: 'Spread, bp'}
  - {column_name: spread_method, type: VARCHAR, verbose_name: Spread method}
  - {column_name: statement_date, type: DATE, verbose_name: Statement, is_dttm: true}
  - {column_name: caveats, type: VARCHAR, verbose_name: Caveats}
  - {column_name: var_99, type: DOUBLE PRECISION, verbose_name: One-day 99% VaR}
  - {column_name: market_caveats, type: VARCHAR, verbose_name: Caveats}
  - {column_name: data_up_to, type: DATE, verbose_name: Last run is as of, is_dttm: true}
metrics:
  - {metric_name: n_banks, verbose_name: Banks, expression: count(*)}
  - {metric_name: n_critical, verbose_name: Critical, expression: count(case when alert_level = 'critical' then 1 end)}
  - {metric_name: n_warning, verbose_name: Warning, expression: count(case when alert_level = 'warning' then 1 end)}
  - {metric_name: n_watch, verbose_name: Watch, expression: count(case when alert_level = 'watch' then 1 end)}
  - {metric_name: n_unrated, verbose_name: No probability, expression: count(*) - count(failure_probability)}
  - {metric_name: median_probability, verbose_name: Median probability, expression: percentile_cont(0.5) within group
      (order by failure_probability)}
  - {metric_name: highest_probability, verbose_name: Highest probability, expression: max(failure_probability)}
schema: null
database_uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
version: 1.0.0
