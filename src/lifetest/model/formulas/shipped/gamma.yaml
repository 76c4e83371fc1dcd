name: gamma
title: Gamma
cdf: gammainc(shape, t/scale)
parameters: {shape: positive, scale: positive}
