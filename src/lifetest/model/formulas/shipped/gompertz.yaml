name: gompertz
title: Gompertz
cdf: 1 - exp(-rate/shape * (exp(shape*t) - 1))
parameters: {shape: positive, rate: positive}
