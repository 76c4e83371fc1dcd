cumulative_hazard: exp(b) * x^2
parameters: {b: real}
