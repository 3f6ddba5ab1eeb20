slice_name: Open banks by country and type
viz_type: table
params:
  viz_type: table
  query_mode: aggregate
  groupby: [country, bank_type]
  metrics: [n_banks, median_probability, highest_probability, n_critical, n_warning]
  row_limit: 1000
  order_desc: true
  timeseries_limit_metric: median_probability
  column_config:
    n_banks: {d3NumberFormat: ',.0f', d3SmallNumberFormat: ',.0f'}
    median_probability: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
    highest_probability: {d3NumberFormat: .2p, d3SmallNumberFormat: .2p}
  allow_render_html: false
  show_cell_bars: false
  color_pn: false
  table_timestamp_format: '%Y-%m-%d'
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: not has_left}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 6a402bfd-c18a-5189-a8fa-99c82e13a63f
version: 1.0.0
