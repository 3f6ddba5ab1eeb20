slice_name: What drives that probability
description: Against the median bank of those to which the model was fitted. Above 1, a driver raises the probability.
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [driver, value, odds_multiple]
  order_by_cols: ['["odds_multiple", false]']
  row_limit: 50000
  conditional_formatting:
    - {column: odds_multiple, operator: ≥, targetValue: 1.5, colorScheme: '#fdeaa8', useGradient: false}
    - {column: odds_multiple, operator: ≥, targetValue: 3, colorScheme: '#fbc88f', useGradient: false}
  column_config:
    value: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
    odds_multiple: {d3NumberFormat: .2f, d3SmallNumberFormat: .2f}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 20d44ead-f26a-5037-a7ed-ea940130733d
uuid: 05c948a6-8579-59fa-8cfd-c528b98d555d
version: 1.0.0
