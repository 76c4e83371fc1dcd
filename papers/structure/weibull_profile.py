"""The Weibull profile equation (Cramer 2024, Theorem 4.5): a check that shares no code with
the solver."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

from lifetest import LifetestError, Lifetime, NoEstimateError, Sample


def profile_equation(sample: Sample, shape: float) -> float:
    """The score for the shape, with the scale at its best; it falls as the shape grows."""
    used = (sample.count != 0) & (sample.time > 0)
    log_time, count = np.log(sample.time[used] / sample.stop_time), sample.count[used]
    failed, power = (
        count * (sample.to_frame().status.to_numpy()[used] == "failed"),
        count * np.exp(shape * log_time),
    )
    return float(failed.sum() * (1 / shape - power @ log_time / power.sum()) + failed @ log_time)


def fit_weibull_profile(sample: Sample) -> Lifetime:
    if {"left", "interval"} & set(sample.to_frame().status):
        raise LifetestError("the profile equation covers failures and survivors only")
    if not sample.failures or profile_equation(sample, 1e12) >= 0:
        raise NoEstimateError("the profile equation has no root: no failure precedes the stop")
    shape = np.exp(brentq(lambda x: profile_equation(sample, np.exp(x)), -27, 27.7, xtol=1e-14))
    used = sample.time > 0
    log_total = logsumexp(shape * np.log(sample.time[used]), b=sample.count[used])
    return Lifetime("weibull", (log_total - np.log(sample.failures)) / shape, 1 / shape)
