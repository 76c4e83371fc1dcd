name: lomax
title: Lomax
cdf: 1 - (1 + t/scale)^(-shape)
parameters: {shape: positive, scale: positive}
