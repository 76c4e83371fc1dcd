# The master seed. Each block of replicates derives its own stream from it.
seed: 1
# Multiplies every study's replications. At 1, each paper's are run 100 times over.
scale: 1
# Synthetic copies of each paper on which the audit is tested. Each costs 1% of a full run.
auditor_trials: 25
