"""The shipped formula families written apart from the library, with an optimiser of their own."""

import numpy as np
from scipy import optimize, stats

from lifetest import Sample


class Chen:
    def __init__(self, rate, power):
        self.rate, self.power = rate, power

    def logsf(self, t):
        return -self.rate * np.expm1(t**self.power)

    def logpdf(self, t):
        hazard = np.log(self.rate * self.power) + (self.power - 1) * np.log(t) + t**self.power
        return hazard + self.logsf(t)

    def ppf(self, p):
        return np.log1p(-np.log1p(-p) / self.rate) ** (1 / self.power)


class Unfrozen:
    """Freezing a scipy distribution takes longer than using it."""

    def __init__(self, law, *shapes, **place):
        self.logsf, self.logpdf, self.ppf, self.sf = (
            lambda t, f=f: f(t, *shapes, **place) for f in (law.logsf, law.logpdf, law.ppf, law.sf)
        )
        self.moments = lambda: law.stats(*shapes, **place)


def chen_at(unit):
    """It has no scale, so only its power can bring the times to a unit."""
    power = 1.5 if unit <= 1 else 1.2 / np.log(10 * unit)
    return [0.5 / np.expm1(unit**power), power]


# For each: the law of its parameters in their order, and true values for a unit of time.
PEERS = {
    "generalized-exponential": (
        lambda a, r: Unfrozen(stats.exponweib, a, 1, scale=1 / r),
        lambda unit: [2.5, 1 / unit],
    ),
    "inverse-weibull": (lambda k, s: Unfrozen(stats.invweibull, k, scale=s), lambda u: [2.5, u]),
    "burr-xii": (lambda c, k, s: Unfrozen(stats.burr12, c, k, scale=s), lambda u: [4, 0.7, u]),
    "lomax": (lambda k, s: Unfrozen(stats.lomax, k, scale=s), lambda u: [0.8, u]),
    "gompertz": (
        lambda k, r: Unfrozen(stats.gompertz, r / k, scale=1 / k),
        lambda unit: [2 / unit, 0.3 / unit],
    ),
    "chen": (Chen, chen_at),
    "gamma": (lambda k, s: Unfrozen(stats.gamma, k, scale=s), lambda u: [3.5, u]),
    "birnbaum-saunders": (
        lambda k, s: Unfrozen(stats.fatiguelife, k, scale=s),
        lambda u: [0.7, u],
    ),
    "two-parameter-exponential": (
        lambda s, g: Unfrozen(stats.expon, loc=g, scale=s),
        lambda u: [u, 2 * u],
    ),
    "three-parameter-weibull": (
        lambda k, s, g: Unfrozen(stats.weibull_min, k, loc=g, scale=s),
        lambda u: [1.8, u, 2 * u],
    ),
}


def censored_sample(law, seed, units=120, share=0.8):
    """Some units leave early, and the rest at the quantile of that share."""
    rng = np.random.default_rng(seed)
    lives, stop = law.ppf(rng.random(units)), law.ppf(share)
    leaves = np.where(rng.random(units) < 0.2, stop * rng.random(units), stop)
    return Sample(np.minimum(lives, leaves), lives <= leaves)


@np.errstate(all="ignore")
def peer_loglik(law, sample):
    total = 0.0
    for kind in np.unique(sample.kind):
        rows = sample.kind == kind
        time = sample.time[rows]
        if kind == 0:
            terms = law.logpdf(time)
        elif kind == 1:
            terms = law.logsf(time)
        elif kind == 2:
            terms = np.log(-np.expm1(law.logsf(time)))
        else:
            terms = np.log(np.exp(law.logsf(time)) - np.exp(law.logsf(sample.end[rows])))
        total += sample.count[rows] @ terms
    return total if np.isfinite(total) else -1e300


def simplex(function, start, steps=2000):
    """The maximum over positive parameters, and its height."""

    def cost(logs):
        with np.errstate(all="ignore"):
            return -function(*np.exp(logs))

    logs = np.log(start)
    around = np.vstack([logs, logs - 0.05 * np.eye(len(logs))])
    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": steps, "initial_simplex": around}
    found = optimize.minimize(cost, logs, method="Nelder-Mead", options=options)
    return np.exp(found.x), -found.fun


def peer_fit(law_of, sample, start):
    return simplex(lambda *values: peer_loglik(law_of(*values), sample), start)
