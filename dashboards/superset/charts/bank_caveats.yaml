slice_name: Each bank's data in the period, those with caveats first
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [bank, label, failure_probability, failure_basis, statement_date, caveats]
  order_by_cols: ['["caveats", false]', '["bank", true]']
  row_limit: 50000
  page_length: 10
  include_search: true
  column_config:
    failure_probability: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 146270e9-05ac-5b23-88cf-c8b51377574b
version: 1.0.0
