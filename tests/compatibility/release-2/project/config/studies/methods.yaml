kind: estimation
family: weibull
truth: {shape: 2, scale: 10}
units: 20
scheme: min(X15, 13)
replications: 12
seed: 4
scenarios:
  - {label: methods, family: lognormal, methods: [mle, em, amle, mps, mps-to-stop, rrx, rry, newton-from-amle], intervals: [], parameters: [shape]}
  - {label: intervals, intervals: [wald, wald-plain, likelihood, bootstrap, percentile, bca, calibrated], resamples: 99, parameters: [B10]}
  - {label: lower, sided: lower, intervals: [wald, likelihood], parameters: [R(5)]}
  - {label: upper, sided: upper, intervals: [wald], parameters: [h(5)]}
  - label: measures
    quantities: {cv: SD / MTTF}
    parameters: [cv]
    measures: [rmse, variance, abs_bias, mae, relative_bias, relative_abs_bias, relative_rmse, relative_mae, mean_variance, lower, upper]
