kind: estimation
family: weibull
truth: {shape: 2, scale: 10}
units: 25
scheme: X20
priors: {shape: "gamma(shape=4, rate=2, low=0.3)", scale: "lognormal(2, 1)"}
parameters: [shape]
replications: 10
scenarios:
  - {label: losses, methods: [bayes], losses: [squared, absolute, linex(2), entropy(1)], intervals: [credible, hpd]}
  - {label: approximations, methods: [lindley, tierney-kadane], intervals: []}
  - {label: chain, methods: [chain], draws: 2000, intervals: [credible]}
