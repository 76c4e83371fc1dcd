title: Type-I censoring, π = 50%
kind: palt
family: loglogistic
truth: {alpha: 1, lambda: 2.5, acceleration: 1.5}
share: 50%
scheme: 1
intervals: [wald-plain]
paper_replications: 1000
replications: 100000
scenarios:
  - {label: n = 150, units: 150}
  - {label: n = 200, units: 200}
  - {label: n = 300, units: 300}
  - {label: n = 500, units: 500}
