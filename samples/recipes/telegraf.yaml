topic: telegraf
format: influx
preset: monitor
