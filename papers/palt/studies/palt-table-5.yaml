title: Type-II censoring, π = 50%
kind: palt
family: loglogistic
truth: {alpha: 1, lambda: 2.5, acceleration: 1.5}
share: 50%
intervals: [wald-plain]
paper_replications: 1000
replications: 100000
# r is 40% of the use group, and each group stops at its own r-th failure.
scenarios:
  - {label: n = 150, units: 150, scheme: X30}
  - {label: n = 200, units: 200, scheme: X40}
  - {label: n = 300, units: 300, scheme: X60}
  - {label: n = 500, units: 500, scheme: X100}
