slice_name: Feeds, for all banks and periods
viz_type: table
params:
  viz_type: table
  query_mode: aggregate
  groupby: [feed]
  metrics: [n_files, rows_read, rows_quarantined, latest_date]
  row_limit: 1000
  order_desc: true
  column_config:
    n_files: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
    rows_read: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
    rows_quarantined: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
dataset_uuid: 1297f16c-39fd-5114-b569-58d712eb10d1
uuid: 864dfbc5-1625-519e-854f-d8fe7055f22c
version: 1.0.0
