slice_name: Unrated
viz_type: big_number_total
params:
  viz_type: big_number_total
  metric: n_unrated
  y_axis_format: ',d'
  header_font_size: 0.6
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: d062fe20-b9d0-5471-9cf4-bcc710e13310
uuid: 01e69977-8211-5658-b19c-efd033987856
version: 1.0.0
