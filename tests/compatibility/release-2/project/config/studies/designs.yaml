title: Each design
description: Withdrawals of every kind, failure modes and a known shape.
kind: estimation
family: weibull
level: 90%
replications: 20
scenarios:
  - {label: adaptive, truth: &truth {shape: 1.5, scale: 10}, removals: "2*5, 0*4, 3", adaptive_time: 4}
  - {label: binomial, truth: *truth, units: 20, scheme: X10, removal_probability: 0.3}
  - {label: groups, truth: *truth, removals: "3, 0*8, 2", group_size: 3}
  - {label: timed, truth: *truth, units: 30, withdrawals: "4: 3, 8: 25%, 12"}
  - {label: inspected, truth: *truth, units: 40, withdrawals: {4: 3, 8: 2, 12: 0}, inspected: true}
  - {label: waiting, truth: *truth, removals: "2, 0*6, 5", scheme: "max(X8, 9)"}
  - {label: known, truth: *truth, units: 15, scheme: X8, fix: {shape: 1.5}, parameters: [scale, B10]}
  - {label: shared, modes: [wear, surge], truth: {scale_wear: 10, scale_surge: 15, shape: 2}, removals: "5, 0*18, 5", parameters: [shape, scale_wear, B10, share_wear, B10_gain_wear]}
  - {label: own, modes: [wear, surge], mode_family: {surge: exponential}, truth: {scale_wear: 10, shape_wear: 3, scale_surge: 15}, units: 30}
