file: data/raw/passed.csv
family: weibull
fix: {shape: 2}
sided: lower
level: 90%
at: 500
