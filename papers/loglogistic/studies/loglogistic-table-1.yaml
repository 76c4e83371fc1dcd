title: Type-I hybrid censoring, n = 30
kind: estimation
family: loglogistic
truth: {alpha: 2, lambda: 1}
units: 30
intervals: [wald-plain]
paper_replications: 1000
replications: 100000
scenarios:
  - {label: R = 15, scheme: "min(X15, 1)"}
  - {label: R = 20, scheme: "min(X20, 1)"}
  - {label: R = 30, scheme: "min(X30, 1)"}
