kind: planning
family: exponential
truth: {theta: 10}
units: 20
scheme: X10
