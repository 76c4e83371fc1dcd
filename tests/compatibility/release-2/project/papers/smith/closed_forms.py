"""These are the paper's own formulas for the exponential family."""

import math


def loglik(rate, times):
    return len(times) * math.log(rate) - rate * sum(times)


def score(rate, times):
    return len(times) / rate - sum(times)
