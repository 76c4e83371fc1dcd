title: Type-I hybrid censoring, n = 100
kind: estimation
family: loglogistic
truth: {alpha: 2, lambda: 1}
units: 100
intervals: [wald-plain]
paper_replications: 1000
replications: 100000
scenarios:
  - {label: R = 30, scheme: "min(X30, 1)"}
  - {label: R = 50, scheme: "min(X50, 1)"}
  - {label: R = 75, scheme: "min(X75, 1)"}
  - {label: R = 100, scheme: "min(X100, 1)"}
