slice_name: Banks under each scenario, the first to breach first. A scenario is no forecast
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, scenario, first_breach, starting_capital_ratio, lowest_ratio, breaking_multiple, caveats]
  order_by_cols: ['["urgency", true]', '["lowest_ratio", true]']
  row_limit: 50000
  page_length: 10
  include_search: true
  column_config:
    starting_capital_ratio: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
    lowest_ratio: {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: b0d2985c-1966-5c46-be7a-e8d33010af3d
uuid: 0a00c467-9852-5057-9f78-b8d1560e5896
version: 1.0.0
