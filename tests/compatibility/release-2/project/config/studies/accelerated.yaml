kind: palt
family: weibull
truth: {shape: 2, scale: 10, acceleration: 2}
parameters: [acceleration, B10]
replications: 12
scenarios:
  - {label: groups, units: 30, accelerated_units: 14, scheme: X12, accelerated_scheme: 7, intervals: [wald, likelihood]}
  - {label: hazard, units: 30, share: 50%, accelerates: hazard}
  - {label: removals, removals: "2*4, 0*6", adaptive_time: 5, accelerated_removals: "0*7, 4", accelerated_adaptive_time: 3}
  - {label: step, units: 30, scheme: 12, change_time: 7}
  - {label: step at a failure, units: 30, scheme: X24, change_time: X10, step_model: tampered-hazard}
