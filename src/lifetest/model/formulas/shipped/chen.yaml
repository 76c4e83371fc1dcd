name: chen
title: Chen
cdf: 1 - exp(lambda * (1 - exp(t^beta)))
parameters: {lambda: positive, beta: positive}
