slice_name: The sector's non-performing loans, by quarter ahead
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: quarter
  groupby: [path]
  metrics: [bad_loans]
  truncate_metric: true
  y_axis_format: .1%
  row_limit: 10000
  show_legend: true
  rich_tooltip: true
  showTooltipTotal: false
  showTooltipPercentage: false
  time_grain_sqla: null
dataset_uuid: 922610d5-be98-5033-b1c2-421c050f1487
uuid: c5449b54-e9ad-5e48-b243-e8f76f2b9572
version: 1.0.0
