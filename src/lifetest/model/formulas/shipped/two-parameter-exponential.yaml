name: two-parameter-exponential
title: Two-parameter exponential
cdf: 1 - exp(-(t - threshold)/scale)
parameters: {scale: positive, threshold: positive}
