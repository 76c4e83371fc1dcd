name: birnbaum-saunders
title: Birnbaum-Saunders
cdf: Phi((sqrt(t/scale) - sqrt(scale/t)) / shape)
parameters: {shape: positive, scale: positive}
