slice_name: Warning
viz_type: big_number_total
params:
  viz_type: big_number_total
  metric: n_warning
  y_axis_format: ',d'
  header_font_size: 0.6
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 854fb765-c056-5d61-a0e4-c52fb1d944fe
version: 1.0.0
