# Run it with `lifetest simulate`, or put it in config/studies/ for the report.
title: How many units does a B10 life need?
kind: estimation # or palt, prediction, planning
family: weibull # or loglogistic, lognormal, exponential
truth: {shape: 1.5, scale: 100} # or mu and sigma
scheme: min(X50%, 90) # stop when half have failed or at time 90, whichever comes first
parameters: [B10] # also shape, scale, MTTF, R(50), h(50)
intervals: [wald, likelihood] # also wald-plain, bootstrap, exact
measures: [rmse] # beside the mean, bias, SD, MSE, coverage and length
replications: 2000
grid: # every combination is a scenario; or list them under `scenarios`
  units: [20, 40, 80]
