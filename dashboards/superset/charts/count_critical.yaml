slice_name: Critical
viz_type: big_number_total
params:
  viz_type: big_number_total
  metric: n_critical
  y_axis_format: ',d'
  header_font_size: 0.6
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 6cf89719-b91d-54a7-818b-6a7116725761
version: 1.0.0
