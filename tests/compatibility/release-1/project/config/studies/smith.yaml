title: A made-up paper's study
kind: estimation
family: loglogistic
truth: {alpha: 2, lambda: 1}
intervals: [wald-plain]
paper_replications: 100
replications: 6000
seed: 7
scenarios:
  - {label: R = 15, units: 30, scheme: "min(X15, 1)"}
