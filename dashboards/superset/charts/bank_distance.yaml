slice_name: Its distance to default, where it has one
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: period_end
  metrics: [distance]
  y_axis_format: .1f
  x_axis_time_format: '%Y-%m'
  tooltipTimeFormat: '%Y-%m-%d'
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
  groupby: [dd_method]
  truncate_metric: true
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: dd is not null}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period) and min(bank) = max(bank)}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: e14d397b-aef0-5c62-8de5-e037e00b6646
version: 1.0.0
