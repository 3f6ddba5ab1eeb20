slice_name: The bank in the period
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, label, failure_probability, failure_lower, failure_upper, failure_grade, failure_basis, alert_level,
    statement_date, caveats]
  order_by_cols: []
  row_limit: 50000
  conditional_formatting:
    - {column: failure_probability, operator: ≥, targetValue: 0.01, colorScheme: '#fdeaa8', useGradient: false}
    - {column: failure_probability, operator: ≥, targetValue: 0.03, colorScheme: '#fbc88f', useGradient: false}
    - {column: failure_probability, operator: ≥, targetValue: 0.1, colorScheme: '#f4a19a', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: critical, colorScheme: '#f4a19a', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: warning, colorScheme: '#fbc88f', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: watch, colorScheme: '#fdeaa8', useGradient: false}
  column_config:
    failure_probability: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
    failure_lower: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
    failure_upper: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: cac46067-0ecb-5d7f-aa6d-b5552fd7e0fa
version: 1.0.0
