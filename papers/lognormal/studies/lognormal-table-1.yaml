title: n = 25, T = 55
kind: estimation
family: lognormal
truth: {mu: 4, sigma: 0.15}
units: 25
methods: [amle, mle]
intervals: [wald-plain]
paper_replications: 10000
replications: 1000000
scenarios:
  - {label: R = 15, scheme: "min(X15, 55)"}
  - {label: R = 20, scheme: "min(X20, 55)"}
  - {label: R = 25, scheme: "min(X25, 55)"}
