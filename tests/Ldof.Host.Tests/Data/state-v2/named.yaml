detectors:
  plain: {window: 30}
  shapes: {window: 40, features: [a, b], shingle: 3, cooldown: 5}
