name: three-parameter-weibull
title: Three-parameter Weibull
cdf: 1 - exp(-((t - threshold)/scale)^shape)
parameters: {shape: positive, scale: positive, threshold: positive}
