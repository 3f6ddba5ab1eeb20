slice_name: Findings by check, for all banks and periods
viz_type: table
params:
  viz_type: table
  query_mode: aggregate
  groupby: [check_name, outcome]
  metrics: [n_findings]
  row_limit: 1000
  order_desc: true
  column_config:
    n_findings: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 4608854b-7bb9-5fdb-9d42-00c774362c47
uuid: 14dab03a-6223-52c9-89b9-45e0c303e4f4
version: 1.0.0
