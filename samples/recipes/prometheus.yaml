topic: metrics
where: name like '%_total' and value >= 0
key: labels
time: timestamp
compute:
  per_second: rate(value)
preset: monitor
