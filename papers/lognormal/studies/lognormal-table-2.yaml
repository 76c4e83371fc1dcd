title: n = 40, T = 55
kind: estimation
family: lognormal
truth: {mu: 4, sigma: 0.15}
units: 40
methods: [amle, mle]
intervals: [wald-plain]
paper_replications: 10000
replications: 1000000
scenarios:
  - {label: R = 30, scheme: "min(X30, 55)"}
  - {label: R = 35, scheme: "min(X35, 55)"}
  - {label: R = 40, scheme: "min(X40, 55)"}
