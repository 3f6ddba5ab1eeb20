slice_name: Banks in the three worst grades
viz_type: echarts_timeseries_bar
params:
  viz_type: echarts_timeseries_bar
  x_axis: period_end
  metrics: [n_severe, n_high, n_elevated]
  y_axis_format: ',~f'
  x_axis_time_format: '%Y-%m'
  tooltipTimeFormat: '%Y-%m-%d'
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
  stack: Stack
  sort_series_type: name
  sort_series_ascending: false
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: not has_left}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: 10838467-54aa-5b50-ab6d-d50b9fd151fa
version: 1.0.0
