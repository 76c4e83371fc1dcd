name: inverse-weibull
title: Inverse Weibull
cdf: exp(-(scale/t)^shape)
parameters: {shape: positive, scale: positive}
