title: Type-I hybrid censoring, n = 50
kind: estimation
family: loglogistic
truth: {alpha: 2, lambda: 1}
units: 50
intervals: [wald-plain]
paper_replications: 1000
replications: 100000
scenarios:
  - {label: R = 20, scheme: "min(X20, 1)"}
  - {label: R = 30, scheme: "min(X30, 1)"}
  - {label: R = 50, scheme: "min(X50, 1)"}
