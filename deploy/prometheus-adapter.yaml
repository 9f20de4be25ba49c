# Helm values for prometheus-adapter, which passes the services' backlog on to the autoscalers.
# Prometheus must label each pod's metrics with its `namespace`, `pod` and `app`.
rules:
  custom:
    - seriesQuery: 'fairrota_backlog{namespace!="",pod!=""}'
      resources:
        overrides: { namespace: { resource: namespace }, pod: { resource: pod } }
      metricsQuery: sum(avg_over_time(<<.Series>>{<<.LabelMatchers>>}[1m])) by (<<.GroupBy>>)
  external:
    - seriesQuery: 'fairrota_backlog{namespace!="",app="fairrota-tasklist"}'
      resources:
        overrides: { namespace: { resource: namespace } }
      name: { as: fairrota_tasklist_backlog }
      metricsQuery: sum(avg_over_time(<<.Series>>{app="fairrota-tasklist",<<.LabelMatchers>>}[1m]))
