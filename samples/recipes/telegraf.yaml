topic: telegraf
where: name = 'cpu' and tags.cpu = 'cpu-total'
key: tags.host
time: timestamp
features: fields.*
preset: monitor
