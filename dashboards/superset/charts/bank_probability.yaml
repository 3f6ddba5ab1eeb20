slice_name: Its probability of failure within a year
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: period_end
  metrics: [probability, low_end, high_end]
  y_axis_format: ~p
  x_axis_time_format: '%Y-%m'
  tooltipTimeFormat: '%Y-%m-%d'
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
  logAxis: true
  adhoc_filters:
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period) and min(bank) = max(bank)}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: b26659a5-f85c-52ba-99a4-2edbe3388a4e
version: 1.0.0
