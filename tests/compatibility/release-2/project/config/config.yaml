seed: 1
scale: 1
auditor_trials: 1
shards: 2
renderer: pandoc
