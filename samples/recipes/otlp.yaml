topic: otlp_metrics
format: otlp
preset: monitor
