slice_name: Its alerts
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [level, kind, message]
  order_by_cols: ['["urgency", true]', '["message", true]']
  row_limit: 50000
  conditional_formatting:
    - {column: level, operator: '=', targetValue: critical, colorScheme: '#f4a19a', useGradient: false}
    - {column: level, operator: '=', targetValue: warning, colorScheme: '#fbc88f', useGradient: false}
    - {column: level, operator: '=', targetValue: watch, colorScheme: '#fdeaa8', useGradient: false}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: a29efbb8-79cb-5554-8073-95113200ec31
uuid: bd37bced-3327-5594-865b-efc30c7aab68
version: 1.0.0
