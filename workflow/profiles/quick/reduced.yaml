# For the published tables, the papers' own replications.
scale: 0.01
auditor_trials: 2
