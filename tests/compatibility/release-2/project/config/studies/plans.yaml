kind: planning
family: weibull
truth: {shape: 2, scale: 3}
scenarios:
  - {label: search, budget: 60, time_cost: 10, unit_cost: 6, weight: "beta(2, 5)"}
  - {label: removals, units: 8, failures: 3, aim: information, most_duration: 2.5}
  - {label: given, removals: "2, 0, 3", scheme: "min(X3, 2)", quantile: 10%}
