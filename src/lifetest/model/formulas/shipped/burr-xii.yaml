name: burr-xii
title: Burr XII
cdf: 1 - (1 + (t/scale)^c)^(-k)
parameters: {c: positive, k: positive, scale: positive}
