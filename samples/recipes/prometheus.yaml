topic: metrics
format: prometheus
preset: monitor
