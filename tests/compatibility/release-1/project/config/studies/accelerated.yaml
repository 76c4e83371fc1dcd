kind: palt
family: lognormal
truth: {mu: 0, sigma: 1/2}
units: 40
share: 40%
scheme: 1.2
accelerated_scheme: X75%
replications: 200
grid:
  truth.acceleration: [1.5, 3]
