kind: planning
family: weibull
truth: {shape: 2, scale: 3}
quantile: 10%
scenarios:
  - {label: search, budget: 100, time_cost: 10, unit_cost: 6, failure_cost: 2, charge: expected, criterion: quantile}
  - {label: given, units: 20, scheme: "max(X5, 2)"}
