topic: collectd
format: collectd
preset: monitor
