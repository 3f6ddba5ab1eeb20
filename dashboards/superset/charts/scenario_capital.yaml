slice_name: The sector's capital ratio, by quarter ahead
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: quarter
  groupby: [path]
  metrics: [capital]
  truncate_metric: true
  y_axis_format: .1%
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
dataset_uuid: 922610d5-be98-5033-b1c2-421c050f1487
uuid: 9a797e02-fea7-5ae7-b3be-2f9987671897
version: 1.0.0
