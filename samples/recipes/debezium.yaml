topic: shop.public.orders
merge-partitions: true
where: payload.op != 'r'
key: payload.source.table
time: payload.source.ts_ms
every: 1m
compute:
  inserts: sum(payload.op = 'c')
  deletes: sum(payload.op = 'd')
  revenue: sum(if(payload.op = 'c', payload.after.total, 0))
preset: monitor
