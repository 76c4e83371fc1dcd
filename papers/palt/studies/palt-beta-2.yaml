title: The study with β = 2
description: The paper says that an acceleration factor of 2 showed the same pattern, and prints no table.
kind: palt
family: loglogistic
truth: {alpha: 1, lambda: 2.5, acceleration: 2}
intervals: [wald-plain]
replications: 20000
scenarios:
  - {label: "Table 1, n = 150", units: 150, share: 25%, scheme: 1}
  - {label: "Table 1, n = 200", units: 200, share: 25%, scheme: 1}
  - {label: "Table 1, n = 300", units: 300, share: 25%, scheme: 1}
  - {label: "Table 1, n = 500", units: 500, share: 25%, scheme: 1}
  - {label: "Table 2, n = 150", units: 150, share: 50%, scheme: 1}
  - {label: "Table 2, n = 200", units: 200, share: 50%, scheme: 1}
  - {label: "Table 2, n = 300", units: 300, share: 50%, scheme: 1}
  - {label: "Table 2, n = 500", units: 500, share: 50%, scheme: 1}
  - {label: "Table 3, n = 150", units: 150, share: 75%, scheme: 1}
  - {label: "Table 3, n = 200", units: 200, share: 75%, scheme: 1}
  - {label: "Table 3, n = 300", units: 300, share: 75%, scheme: 1}
  - {label: "Table 3, n = 500", units: 500, share: 75%, scheme: 1}
  - {label: "Table 4, n = 150", units: 150, share: 30%, scheme: X42}
  - {label: "Table 4, n = 200", units: 200, share: 30%, scheme: X56}
  - {label: "Table 4, n = 300", units: 300, share: 30%, scheme: X84}
  - {label: "Table 4, n = 500", units: 500, share: 30%, scheme: X140}
  - {label: "Table 5, n = 150", units: 150, share: 50%, scheme: X30}
  - {label: "Table 5, n = 200", units: 200, share: 50%, scheme: X40}
  - {label: "Table 5, n = 300", units: 300, share: 50%, scheme: X60}
  - {label: "Table 5, n = 500", units: 500, share: 50%, scheme: X100}
