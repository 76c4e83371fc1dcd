survival: (0.5/t)^a
parameters: {a: [0, 20]}
support: [0.5, inf]
