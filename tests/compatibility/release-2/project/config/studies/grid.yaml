kind: estimation
truth: {mu: 2}
scheme: X60%
parameters: [median]
intervals: []
replications: 10
grid:
  family: [lognormal, loglogistic]
  truth.sigma: [1/2]
  units: [10, 20]
