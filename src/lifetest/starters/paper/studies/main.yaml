# The paper's simulation, as the paper states it.
kind: estimation # or palt, prediction
family: exponential
truth: {theta: 10} # check the distribution function that the audit prints against the paper's
units: 20
intervals: [wald-plain] # estimate ± z se, which most papers call the asymptotic interval
paper_replications: 1000 # the paper's own number; ours is then up to 100 times as many
scenarios:
  - {label: r = 5, scheme: X5}
  - {label: r = 10, scheme: X10}
  # Progressive censoring, in place of units above:
  # - {label: progressive, removals: "5, 0*8, 5", scheme: "min(X10, 12)"}
