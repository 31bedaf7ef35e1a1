topic: otlp_metrics
unnest:
  - resourceMetrics
  - resourceMetrics.scopeMetrics
  - resourceMetrics.scopeMetrics.metrics
  - resourceMetrics.scopeMetrics.metrics.gauge.dataPoints
key:
  - resourceMetrics.scopeMetrics.metrics.name
  - resourceMetrics.resource.attributes
  - resourceMetrics.scopeMetrics.metrics.gauge.dataPoints.attributes
time: resourceMetrics.scopeMetrics.metrics.gauge.dataPoints.timeUnixNano
compute:
  value: >-
    coalesce(resourceMetrics.scopeMetrics.metrics.gauge.dataPoints.asDouble,
             resourceMetrics.scopeMetrics.metrics.gauge.dataPoints.asInt)
preset: monitor
