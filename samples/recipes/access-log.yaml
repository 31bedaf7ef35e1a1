topic: access-log
merge-partitions: true
time: "@timestamp"
where: url.path != '/health'
detectors:
  traffic:
    key: service.name
    every: 1m
    compute:
      requests: count()
      errors: avg(http.response.status_code >= 500)
      latency_ms: p90(event.duration) / 1e6
    preset: monitor
  clients:
    key: source.ip
    every: 10m
    peers: all
    compute:
      requests: count()
      paths: distinct(url.path)
    method: blend
    min-score: 20
    direction: up
    cooldown: 1h
