file: data/raw/failures.txt
family: weibull
units: 16
scheme: X10
method: bayes
interval: hpd
prior_for: {k: "gamma(shape=4, rate=2, low=0.3)", scale: "lognormal(2, 1)"}
letters: {k: shape}
loss: [absolute]
next: 1
