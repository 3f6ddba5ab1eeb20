slice_name: Its market measures in the period
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [dd, dd_method, spread_bp, spread_method, var_99, market_caveats]
  order_by_cols: []
  row_limit: 50000
  column_config:
    dd: {d3NumberFormat: .2f, d3SmallNumberFormat: .2f}
    spread_bp: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
    var_99: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 4e86147e-da4e-5535-aa68-ff7ca1b65845
version: 1.0.0
