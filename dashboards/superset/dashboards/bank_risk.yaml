dashboard_title: Bank risk
slug: bank-risk
published: true
css: |
  /* Clear All would clear the period too, and list months, quarters and years together. */
  [data-test="filter-bar__clear-button"] { display: none !important; }
  /* The heat map would head its axes with the names of columns. */
  .pvtTable .pvtAxisLabel { font-size: 0 !important; }
metadata:
  cross_filters_enabled: false
  filter_bar_orientation: HORIZONTAL
  color_scheme: supersetColors
  label_colors: {n_severe: '#c0392b', n_high: '#ee8f3b', n_elevated: '#f2cf5b', probability: '#1f3a5f', low_end: '#b8c4d2',
    high_end: '#b8c4d2', median_probability: '#1f3a5f', top_decile_probability: '#ee8f3b', median_risk_based_ratio: '#1f3a5f',
    median_leverage_ratio: '#5b9bd5', median_npl_ratio: '#c0392b'}
  native_filter_configuration:
    - id: NATIVE_FILTER-period
      name: Period
      description: A month (2019-06), a quarter (2019-Q2) or a year. Latest is the last period for which most banks have
        figures.
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - column: {name: period}
          datasetUuid: afb00efb-3a0c-57a2-a1ab-2a1bd7f23a75
      scope:
        rootPath: [ROOT_ID]
        excluded: [19, 20, 22, 23, 24, 25, 26, 27, 28]
      controlValues: {creatable: false, multiSelect: false, enableEmptyFilter: true, sortAscending: false}
      cascadeParentIds: []
      defaultDataMask:
        extraFormData:
          filters:
            - col: period
              op: IN
              val: [Latest]
        filterState:
          value: [Latest]
          label: Latest
      sortMetric: recency
    - id: NATIVE_FILTER-country
      name: Country
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - column: {name: country}
          datasetUuid: 1f3a5492-1b1e-59c2-95c4-4be4b41f1a69
      scope:
        rootPath: [TAB-watchlist, TAB-sector, TAB-scenarios, TAB-heat, TAB-quality]
        excluded: [19, 20, 22]
      controlValues: {creatable: false, multiSelect: true, sortAscending: true}
      cascadeParentIds: []
      defaultDataMask:
        extraFormData: {}
        filterState: {}
    - id: NATIVE_FILTER-bank_type
      name: Bank type
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - column: {name: bank_type}
          datasetUuid: 1f3a5492-1b1e-59c2-95c4-4be4b41f1a69
      scope:
        rootPath: [TAB-watchlist, TAB-sector, TAB-heat, TAB-quality]
        excluded: [19, 20, 22]
      controlValues: {creatable: false, multiSelect: true, sortAscending: true}
      cascadeParentIds: []
      defaultDataMask:
        extraFormData: {}
        filterState: {}
    - id: NATIVE_FILTER-bank
      name: Bank
      description: The riskiest come first. To find any other, type part of its name or id, and click its full name.
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - column: {name: bank}
          datasetUuid: 1f3a5492-1b1e-59c2-95c4-4be4b41f1a69
      scope:
        rootPath: [TAB-bank]
        excluded: []
      controlValues: {creatable: false, multiSelect: false, enableEmptyFilter: true, defaultToFirstItem: true, searchAllOptions: true,
        sortAscending: false}
      cascadeParentIds: []
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      sortMetric: riskiness
      requiredFirst: true
position:
  DASHBOARD_VERSION_KEY: v2
  ROOT_ID:
    id: ROOT_ID
    type: ROOT
    children: [TABS-all]
  GRID_ID:
    id: GRID_ID
    type: GRID
    children: []
  TABS-all:
    id: TABS-all
    type: TABS
    children: [TAB-watchlist, TAB-sector, TAB-scenarios, TAB-heat, TAB-bank, TAB-quality]
    meta: {}
  TAB-watchlist:
    id: TAB-watchlist
    type: TAB
    children: [ROW-watchlist-1, ROW-watchlist-2]
    meta: {text: Watchlist}
  ROW-watchlist-1:
    id: ROW-watchlist-1
    type: ROW
    children: [CHART-period_shown, CHART-count_critical, CHART-count_warning, CHART-count_watch, CHART-count_unrated]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-period_shown:
    id: CHART-period_shown
    type: CHART
    children: []
    meta: {chartId: 1, uuid: 4a07aaaf-52fe-5ce5-a70c-4dc226b8f44f, width: 4, height: 18}
  CHART-count_critical:
    id: CHART-count_critical
    type: CHART
    children: []
    meta: {chartId: 2, uuid: 6cf89719-b91d-54a7-818b-6a7116725761, width: 2, height: 18}
  CHART-count_warning:
    id: CHART-count_warning
    type: CHART
    children: []
    meta: {chartId: 3, uuid: 854fb765-c056-5d61-a0e4-c52fb1d944fe, width: 2, height: 18}
  CHART-count_watch:
    id: CHART-count_watch
    type: CHART
    children: []
    meta: {chartId: 4, uuid: 00c70f54-3305-581b-bac4-ae1c1f35af1b, width: 2, height: 18}
  CHART-count_unrated:
    id: CHART-count_unrated
    type: CHART
    children: []
    meta: {chartId: 5, uuid: 01e69977-8211-5658-b19c-efd033987856, width: 2, height: 18}
  ROW-watchlist-2:
    id: ROW-watchlist-2
    type: ROW
    children: [CHART-watchlist]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-watchlist:
    id: CHART-watchlist
    type: CHART
    children: []
    meta: {chartId: 6, uuid: 46d3699b-618f-569b-9c72-5a7008352e23, width: 12, height: 112}
  TAB-sector:
    id: TAB-sector
    type: TAB
    children: [ROW-sector-1, ROW-sector-2]
    meta: {text: Sector}
  ROW-sector-1:
    id: ROW-sector-1
    type: ROW
    children: [CHART-sector_probability, CHART-sector_grades]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-sector_probability:
    id: CHART-sector_probability
    type: CHART
    children: []
    meta: {chartId: 7, uuid: fd1c7509-c929-575e-8186-c4784000d38e, width: 6, height: 45}
  CHART-sector_grades:
    id: CHART-sector_grades
    type: CHART
    children: []
    meta: {chartId: 8, uuid: 10838467-54aa-5b50-ab6d-d50b9fd151fa, width: 6, height: 45}
  ROW-sector-2:
    id: ROW-sector-2
    type: ROW
    children: [CHART-sector_ratios, CHART-sector_groups]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-sector_ratios:
    id: CHART-sector_ratios
    type: CHART
    children: []
    meta: {chartId: 9, uuid: 8fb3b6d0-ad22-5cb8-aca0-33360006d728, width: 5, height: 45}
  CHART-sector_groups:
    id: CHART-sector_groups
    type: CHART
    children: []
    meta: {chartId: 10, uuid: 6a402bfd-c18a-5189-a8fa-99c82e13a63f, width: 7, height: 45}
  TAB-scenarios:
    id: TAB-scenarios
    type: TAB
    children: [ROW-scenarios-1, ROW-scenarios-2, ROW-scenarios-3]
    meta: {text: Scenarios}
  ROW-scenarios-1:
    id: ROW-scenarios-1
    type: ROW
    children: [CHART-scenario_capital, CHART-scenario_npl]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-scenario_capital:
    id: CHART-scenario_capital
    type: CHART
    children: []
    meta: {chartId: 24, uuid: 9a797e02-fea7-5ae7-b3be-2f9987671897, width: 6, height: 42}
  CHART-scenario_npl:
    id: CHART-scenario_npl
    type: CHART
    children: []
    meta: {chartId: 25, uuid: c5449b54-e9ad-5e48-b243-e8f76f2b9572, width: 6, height: 42}
  ROW-scenarios-2:
    id: ROW-scenarios-2
    type: ROW
    children: [CHART-scenario_breaches]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-scenario_breaches:
    id: CHART-scenario_breaches
    type: CHART
    children: []
    meta: {chartId: 26, uuid: 0a00c467-9852-5057-9f78-b8d1560e5896, width: 12, height: 66}
  ROW-scenarios-3:
    id: ROW-scenarios-3
    type: ROW
    children: [CHART-cascades, CHART-liquidity]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-cascades:
    id: CHART-cascades
    type: CHART
    children: []
    meta: {chartId: 27, uuid: 84578f60-58b4-5787-a6a5-b53f65904dc9, width: 6, height: 66}
  CHART-liquidity:
    id: CHART-liquidity
    type: CHART
    children: []
    meta: {chartId: 28, uuid: 121b35f8-56b3-522a-95f7-0156cddd75e3, width: 6, height: 66}
  TAB-heat:
    id: TAB-heat
    type: TAB
    children: [ROW-heat-1]
    meta: {text: Heat map}
  ROW-heat-1:
    id: ROW-heat-1
    type: ROW
    children: [CHART-heat_map]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-heat_map:
    id: CHART-heat_map
    type: CHART
    children: []
    meta: {chartId: 11, uuid: 86b5ed42-9afa-5ac6-88c5-4a9fb5332b99, width: 12, height: 105}
  TAB-bank:
    id: TAB-bank
    type: TAB
    children: [ROW-bank-1, ROW-bank-2, ROW-bank-3, ROW-bank-4, ROW-bank-5]
    meta: {text: Bank}
  ROW-bank-1:
    id: ROW-bank-1
    type: ROW
    children: [CHART-bank_figures]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_figures:
    id: CHART-bank_figures
    type: CHART
    children: []
    meta: {chartId: 12, uuid: cac46067-0ecb-5d7f-aa6d-b5552fd7e0fa, width: 12, height: 20}
  ROW-bank-2:
    id: ROW-bank-2
    type: ROW
    children: [CHART-bank_probability, CHART-bank_drivers]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_probability:
    id: CHART-bank_probability
    type: CHART
    children: []
    meta: {chartId: 13, uuid: b26659a5-f85c-52ba-99a4-2edbe3388a4e, width: 7, height: 50}
  CHART-bank_drivers:
    id: CHART-bank_drivers
    type: CHART
    children: []
    meta: {chartId: 14, uuid: 05c948a6-8579-59fa-8cfd-c528b98d555d, width: 5, height: 50}
  ROW-bank-3:
    id: ROW-bank-3
    type: ROW
    children: [CHART-bank_alerts, CHART-bank_reviews]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_alerts:
    id: CHART-bank_alerts
    type: CHART
    children: []
    meta: {chartId: 15, uuid: bd37bced-3327-5594-865b-efc30c7aab68, width: 6, height: 32}
  CHART-bank_reviews:
    id: CHART-bank_reviews
    type: CHART
    children: []
    meta: {chartId: 23, uuid: 9a6e41d8-27b5-5c03-8f64-d1b0c39e7a25, width: 6, height: 32}
  ROW-bank-4:
    id: ROW-bank-4
    type: ROW
    children: [CHART-bank_ratios, CHART-bank_distance]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_ratios:
    id: CHART-bank_ratios
    type: CHART
    children: []
    meta: {chartId: 16, uuid: 593b7e8b-bb2e-551a-be70-09f55c768ebf, width: 6, height: 42}
  CHART-bank_distance:
    id: CHART-bank_distance
    type: CHART
    children: []
    meta: {chartId: 17, uuid: e14d397b-aef0-5c62-8de5-e037e00b6646, width: 6, height: 42}
  ROW-bank-5:
    id: ROW-bank-5
    type: ROW
    children: [CHART-bank_market]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_market:
    id: CHART-bank_market
    type: CHART
    children: []
    meta: {chartId: 18, uuid: 4e86147e-da4e-5535-aa68-ff7ca1b65845, width: 12, height: 20}
  TAB-quality:
    id: TAB-quality
    type: TAB
    children: [ROW-quality-1, ROW-quality-2, ROW-quality-3]
    meta: {text: Data quality}
  ROW-quality-1:
    id: ROW-quality-1
    type: ROW
    children: [CHART-feeds, CHART-finding_counts]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-feeds:
    id: CHART-feeds
    type: CHART
    children: []
    meta: {chartId: 19, uuid: 864dfbc5-1625-519e-854f-d8fe7055f22c, width: 7, height: 40}
  CHART-finding_counts:
    id: CHART-finding_counts
    type: CHART
    children: []
    meta: {chartId: 20, uuid: 14dab03a-6223-52c9-89b9-45e0c303e4f4, width: 5, height: 40}
  ROW-quality-2:
    id: ROW-quality-2
    type: ROW
    children: [CHART-bank_caveats]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-bank_caveats:
    id: CHART-bank_caveats
    type: CHART
    children: []
    meta: {chartId: 21, uuid: 146270e9-05ac-5b23-88cf-c8b51377574b, width: 12, height: 66}
  ROW-quality-3:
    id: ROW-quality-3
    type: ROW
    children: [CHART-findings]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-findings:
    id: CHART-findings
    type: CHART
    children: []
    meta: {chartId: 22, uuid: 3f0a4bb9-1922-57e2-b983-842ecbc816df, width: 12, height: 66}
uuid: aefc2106-30e5-5829-a180-b9eacaea303a
version: 1.0.0
