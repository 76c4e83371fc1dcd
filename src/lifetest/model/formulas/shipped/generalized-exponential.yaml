name: generalized-exponential
title: Generalized exponential
cdf: (1 - exp(-lambda*t))^alpha
parameters: {alpha: positive, lambda: positive}
