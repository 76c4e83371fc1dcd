"""Intervals from the observed information."""

import numpy as np
from scipy.special import ndtri

from lifetest.base.arrays import Array
from lifetest.estimation.location_scale.mle import Estimates
from lifetest.estimation.quantities.location_scale import Target


class Wald:
    """A target's estimate and standard error, on the working scale and on its own."""

    @np.errstate(all="ignore")
    def __init__(self, estimates: Estimates, target: Target) -> None:
        self.target = target
        self.working = target.working(estimates.mu, estimates.sigma)
        mu, sigma, peak = estimates.mu, estimates.sigma, estimates.peak
        # A data set's covariance may be near singular; at its peak nothing cancels.
        self.working_se = (
            target.working_se(mu, sigma, estimates.covariance)
            if peak is None
            else peak.standard_error(target.gradient(mu, sigma))
        )
        self.estimate = target.transform(self.working)
        self.se = target.slope(self.working) * self.working_se

    def limits(self, level: float) -> tuple[Array, Array]:
        """Symmetric on the working scale, so a positive quantity has positive limits."""
        margin = critical_value(level) * self.working_se
        return self.target.natural(self.working - margin, self.working + margin)

    @np.errstate(invalid="ignore")
    def plain_limits(self, level: float) -> tuple[Array, Array]:
        """Estimate ± z se. It may leave the parameter's range."""
        margin = critical_value(level) * self.se
        return self.estimate - margin, self.estimate + margin


def critical_value(level: float) -> float:
    return float(ndtri((1 + level) / 2))
