slice_name: Quarantined rows, then the latest findings
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [outcome, check_name, bank_id, day, place, detail]
  order_by_cols: ['["outcome", false]', '["day", false]', '["place", true]']
  row_limit: 5000
  page_length: 10
  include_search: true
  column_config:
    day: {columnWidth: 90}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 4608854b-7bb9-5fdb-9d42-00c774362c47
uuid: 3f0a4bb9-1922-57e2-b983-842ecbc816df
version: 1.0.0
