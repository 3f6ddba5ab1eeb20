slice_name: Its reviews, whatever the period
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [reviewed_on, people, level_then, override, state, expires, note]
  order_by_cols: ['["reviewed_on", false]', '["people", true]']
  row_limit: 50000
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 5d0b7c52-3f0e-5a41-9b1d-6c2e8a47f913
uuid: 9a6e41d8-27b5-5c03-8f64-d1b0c39e7a25
version: 1.0.0
