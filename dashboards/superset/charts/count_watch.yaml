slice_name: Watch
viz_type: big_number_total
params:
  viz_type: big_number_total
  metric: n_watch
  y_axis_format: ',d'
  header_font_size: 0.6
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 00c70f54-3305-581b-bac4-ae1c1f35af1b
version: 1.0.0
