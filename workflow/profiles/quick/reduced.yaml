# The papers' own replications.
scale: 0.01
auditor_trials: 2
