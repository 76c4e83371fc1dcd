kind: prediction
family: weibull
units: 20
scheme: X12
replications: 10
scenarios:
  - {label: plain, truth: {shape: 2, scale: 10}, next: 2, intervals: [pivotal, hdi, shortest, calibrated], resamples: 49}
  - {label: step, truth: {shape: 2, scale: 10, acceleration: 2}, change_time: X6, methods: [cmp], intervals: [pivotal]}
  - {label: formula, family: generalized-exponential, truth: {alpha: 2, lambda: 0.2}, methods: [mlp, bup], intervals: [pivotal]}
  - {label: posterior, truth: {shape: 2, scale: 10}, methods: [bayes], intervals: [credible, hpd], prior_for: {shape: "uniform(0.5, 6)", scale: 1/x}, loss: absolute}
