title: Other readings of the design
description: The evidence for our readings of nπ and of r = 40%, at n = 150.
kind: palt
family: loglogistic
truth: {alpha: 1, lambda: 2.5, acceleration: 1.5}
units: 150
intervals: [wald-plain]
paper_replications: 1000
replications: 50000
scenarios:
  - {label: "Table 1, nπ rounded down", accelerated_units: 37, scheme: 1}
  - {label: "Table 3, nπ rounded down", accelerated_units: 112, scheme: 1}
  - {label: "Table 4, 40% of each group", share: 30%, scheme: X40%}
