"""The inverse-gamma posterior of an exponential mean."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from lifetest.errors import check_positive, check_probability
from lifetest.estimation.exponential.exact import total_time_on_test
from lifetest.model.sample import as_sample


@dataclass(frozen=True)
class Posterior:
    """An inverse gamma. `estimate` is its mean, infinite unless shape > 1; the credible
    interval has equal tails."""

    shape: float
    scale: float
    estimate: float
    lower: float
    upper: float
    level: float


def exponential_posterior(
    data: object, prior_shape: float, prior_scale: float, *, level: float = 0.95
) -> Posterior:
    """It exists under any scheme, even without a failure."""
    check_positive("the prior's shape", prior_shape)
    check_positive("the prior's scale", prior_scale)
    check_probability("level", level)
    sample = as_sample(data)
    shape, scale = prior_shape + sample.failures, prior_scale + total_time_on_test(sample)
    # Under a very vague prior and no failure, a limit can pass the largest float.
    with np.errstate(divide="ignore", over="ignore"):
        lower, upper = map(float, scale / gammaincinv(shape, (1 + np.array([level, -level])) / 2))
    mean = scale / (shape - 1) if shape > 1 else math.inf
    return Posterior(shape, scale, mean, lower, upper, level)
