topic: payments
where: amount > 0
key: card
time: ts
peers: all
compute:
  log_amount: log(amount)
  new_country: coalesce(rarity(country), 0)
window: 5000
method: blend
min-score: 20
warm-up: 5000
