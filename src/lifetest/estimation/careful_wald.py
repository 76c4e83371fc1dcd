"""Wald intervals for a data set, whose covariance matrix may be near singular or infinite."""

import numpy as np

from lifetest.estimation.mle import Estimates
from lifetest.estimation.targets import Target
from lifetest.estimation.wald import Wald


class CarefulWald(Wald):
    """The standard error comes from the curvature at the peak, where nothing cancels."""

    @np.errstate(all="ignore")
    def __init__(self, estimates: Estimates, target: Target) -> None:
        super().__init__(estimates, target)
        if estimates.peak is not None:
            gradient = target.gradient(estimates.mu, estimates.sigma)
            self.working_se = estimates.peak.standard_error(gradient)
            self.se = target.slope(self.working) * self.working_se
