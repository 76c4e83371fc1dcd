file: data/raw/modes.csv
family: weibull
mode_column: cause
mode_family: {surge: exponential}
