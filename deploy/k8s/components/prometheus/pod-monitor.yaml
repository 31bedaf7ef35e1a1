apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: ldof
spec:
  # Gives every series job="ldof".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: ldof
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 15s
    # With series-metrics in ldof.yaml, for the dashboard's last row. These show events, and need the token.
    # - port: http
    #   path: /series
    #   authorization:
    #     credentials: { name: ldof-page, key: token }
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: ldof-triage
spec:
  # Gives every series job="ldof-triage".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: ldof-triage
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 15s
