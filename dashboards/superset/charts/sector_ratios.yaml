slice_name: Capital and non-performing loans of the median bank
description: Each is drawn where at least half of the open banks have it. Equity over assets stands in for missing risk weights.
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: period_end
  metrics: [median_risk_based_ratio, median_leverage_ratio, median_npl_ratio]
  y_axis_format: .1%
  x_axis_time_format: '%Y-%m'
  tooltipTimeFormat: '%Y-%m-%d'
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
  show_empty_columns: false
  adhoc_filters:
    - {clause: WHERE, expressionType: SQL, sqlExpression: not has_left}
    - {clause: HAVING, expressionType: SQL, sqlExpression: min(period) = max(period)}
dataset_uuid: 34435ba7-838b-5a33-8e9d-8167a3ab693e
uuid: 8fb3b6d0-ad22-5cb8-aca0-33360006d728
version: 1.0.0
