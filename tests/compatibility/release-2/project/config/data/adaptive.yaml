title: Adaptive removals, by other methods
source: Made up.
file: data/raw/failures.txt
time_unit: Hours
family: [weibull, lognormal]
removals: 1*4, 0*5, 4
adaptive_time: 5
methods: [mle, mps]
intervals: [wald]
parameters: [MTTF]
quantities: {cv: SD / MTTF}
at: [5, 10]
quantile: [1%, 50%]
next: 1
by: 20
shows: [families]
