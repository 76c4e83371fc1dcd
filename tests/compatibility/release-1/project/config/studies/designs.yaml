description: Each design, estimator and interval.
chapter: smith
kind: estimation
family: weibull
level: 90%
replications: 40
scenarios:
  - {label: progressive, truth: {shape: 1.5, scale: 100}, removals: [4, 0, 3, 0, 2], scheme: "min(X5, 150)", intervals: [wald, likelihood], parameters: [B10, R(50)]}
  - {label: records, truth: {mu: 1, sigma: 1/2}, units: 3, records: true, scheme: X8, intervals: [bootstrap], resamples: 99}
  - {label: gammas, truth: {alpha: 3, beta: 2}, gammas: [9, 7.5, 5, 2.5]}
  - {label: left, truth: {shape: 2, scale: 1}, units: 25, left_censor: 0.3, scheme: "max(X10, 0.8)"}
  - {label: methods, family: lognormal, truth: {mu: 4, sigma: 0.2}, units: 25, scheme: X60%, methods: [mle, em, amle, newton-from-amle]}
  - {label: exact, family: exponential, truth: {scale: 10}, units: 12, scheme: "unified_type2(3, 6, 4, 9)", intervals: [exact]}
