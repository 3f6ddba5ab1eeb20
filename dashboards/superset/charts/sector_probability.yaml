slice_name: Probability of failure within a year
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: period_end
  metrics: [median_probability, top_decile_probability]
  y_axis_format: .2~p
  x_axis_time_format: '%Y-%m'
  tooltipTimeFormat: '%Y-%m-%d'
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: not has_left}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: fd1c7509-c929-575e-8186-c4784000d38e
version: 1.0.0
