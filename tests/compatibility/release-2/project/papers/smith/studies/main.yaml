kind: estimation
family: exponential
truth: {theta: 10}
intervals: [wald-plain]
paper_replications: 200
replications: 6000
scenarios:
  - {label: m = 5, removals: "5, 0*3, 10"}
  - {label: m = 10, removals: "0*9, 10"}
  - {label: m = 15, removals: "5, 0*14"}
