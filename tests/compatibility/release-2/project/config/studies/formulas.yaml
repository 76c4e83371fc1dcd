kind: estimation
units: 25
scheme: X20
replications: 12
scenarios:
  - {label: shipped, family: generalized-exponential, truth: {alpha: 2, lambda: 0.2}, intervals: [wald, likelihood]}
  - {label: file, family: ../../families/lindley.yaml, truth: {theta: 0.5, beta: 1.5}}
  - {label: keys, family: {name: Rayleigh, cumulative_hazard: exp(b) * x^2, parameters: {b: real}}, truth: {b: -3}}
  - {label: letters, family: weibull, truth: {k: 2, c: 0.01}, letters: {k: shape, c: rate^shape}}
  - {label: exact, family: exponential, truth: {theta: 10}, intervals: [exact], measures: [length]}
