file: data/raw/ovens.csv
family: exponential
stress_column: celsius
relation: arrhenius
use: 60
mean: true
