kind: prediction
family: loglogistic
truth: {alpha: 3, beta: 2}
units: 30
left_censor: 1/9
scheme: min(X12, 1/3)
next: 2
intervals: [pivotal, hdi, shortest, calibrated]
resamples: 99
replications: 50
