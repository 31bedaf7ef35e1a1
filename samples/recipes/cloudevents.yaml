topic: devices
where: type = 'reading'
key: source
time: time
features: [data.temp, data.hum]
preset: monitor
