slice_name: Banks by alert level, then by probability of failure. Those that have failed or closed follow the open ones
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, label, failure_probability, failure_grade, country_rank, alert_level, review, why, capital_ratio, npl_ratio, caveats]
  order_by_cols: ['["urgency", true]', '["failure_rank", true]', '["bank", true]']
  row_limit: 50000
  page_length: 20
  include_search: true
  conditional_formatting:
    - {column: failure_probability, operator: ≥, targetValue: 0.01, colorScheme: '#fdeaa8', useGradient: false}
    - {column: failure_probability, operator: ≥, targetValue: 0.03, colorScheme: '#fbc88f', useGradient: false}
    - {column: failure_probability, operator: ≥, targetValue: 0.1, colorScheme: '#f4a19a', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: critical, colorScheme: '#f4a19a', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: warning, colorScheme: '#fbc88f', useGradient: false}
    - {column: alert_level, operator: '=', targetValue: watch, colorScheme: '#fdeaa8', useGradient: false}
  column_config:
    failure_probability: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
    capital_ratio: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
    npl_ratio: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
    bank: {columnWidth: 250}
    label: {columnWidth: 64}
    review: {columnWidth: 110}
    why: {columnWidth: 300}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 46d3699b-618f-569b-9c72-5a7008352e23
version: 1.0.0
