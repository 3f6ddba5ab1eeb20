slice_name: Probability of failure of the period's 25 riskiest open banks, over twelve periods
viz_type: pivot_table_v2
params:
  viz_type: pivot_table_v2
  groupbyRows: [bank]
  groupbyColumns: [label]
  metrics: [probability]
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: periods_back < 12 and failure_probability is not null}
    - {clause: WHERE, expressionType: SQL, sqlExpression: not has_left}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
  series_columns: [bank]
  series_limit: 25
  series_limit_metric: chosen_probability
  order_desc: true
  row_limit: 10000
  aggregateFunction: Maximum
  metricsLayout: COLUMNS
  rowOrder: value_z_to_a
  colOrder: key_a_to_z
  valueFormat: .2p
  allow_render_html: false
  conditional_formatting:
    - {column: probability, operator: ≥, targetValue: 0, colorScheme: '#ffffff', useGradient: false}
    - {column: probability, operator: ≥, targetValue: 0.003, colorScheme: '#eef3e2', useGradient: false}
    - {column: probability, operator: ≥, targetValue: 0.01, colorScheme: '#fdeaa8', useGradient: false}
    - {column: probability, operator: ≥, targetValue: 0.03, colorScheme: '#fbc88f', useGradient: false}
    - {column: probability, operator: ≥, targetValue: 0.1, colorScheme: '#f4a19a', useGradient: false}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: 86b5ed42-9afa-5ac6-88c5-4a9fb5332b99
version: 1.0.0
