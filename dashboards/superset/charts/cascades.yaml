slice_name: The largest cascades
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, n_failed, rounds, capital_lost_share, caveats]
  order_by_cols: ['["n_failed", false]', '["capital_lost_share", false]']
  row_limit: 50000
  page_length: 10
  include_search: true
  column_config:
    capital_lost_share: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 13eb7281-4ff1-5957-b897-98cf59f60546
uuid: 84578f60-58b4-5787-a6a5-b53f65904dc9
version: 1.0.0
