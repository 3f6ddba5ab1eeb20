slice_name: Period shown
viz_type: table
params:
  viz_type: table
  query_mode: aggregate
  groupby: [label, data_up_to]
  metrics: [n_banks]
  row_limit: 1000
  order_desc: true
  column_config:
    n_banks: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 4a07aaaf-52fe-5ce5-a70c-4dc226b8f44f
version: 1.0.0
