title: The paper's example
file: groups.csv
family: weibull
use_group: use
removals: 2, 0*5, 1
accelerated_removals: 0*6, 3
