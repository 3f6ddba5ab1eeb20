slice_name: Runs on funding
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, scenario, days_survived, caveats]
  order_by_cols: ['["days_survived", true]', '["bank", true]']
  row_limit: 50000
  page_length: 10
  include_search: true
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 45def608-d3b8-578f-a0d5-f489703db215
uuid: 121b35f8-56b3-522a-95f7-0156cddd75e3
version: 1.0.0
