"""Limits by the name of their interval, for a data set or a block of simulated tests alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, check_choice
from lifetest.estimation.estimates import Estimates, Status
from lifetest.estimation.intervals.bootstrap import Bootstrap, Resampling
from lifetest.estimation.intervals.likelihood import limits_by_likelihood
from lifetest.estimation.intervals.wald import Wald
from lifetest.estimation.methods import Method
from lifetest.estimation.quantities.base import Quantity
from lifetest.model.batch import Batch
from lifetest.model.families import Model

INTERVALS = {
    "wald": "Wald intervals (on the log scale for positive quantities)",
    "wald-plain": "untransformed Wald intervals (estimate ± z se)",
    "likelihood": "likelihood-ratio intervals",
    "bootstrap": "parametric bootstrap-t intervals",
    "exact": "exact intervals (given at least one failure)",
}
Limits = tuple[Array, Array]


def check_interval(interval: str, method: Method, family: Model, groups: int) -> None:
    """Refuse, before any work, what cannot go together."""
    check_choice("interval", interval, INTERVALS)
    if interval == "likelihood" and not method.finds_mle:
        raise LifetestError(
            f"likelihood intervals are built around the MLE, not the '{method.name}'"
        )
    if interval == "exact" and (not family.fixed_sigma or groups > 1):
        raise LifetestError("exact intervals are for one sample of the exponential family")


@dataclass
class Inference:
    """One method's estimates for a batch. What an interval needs is fetched on first use."""

    batch: Batch
    estimates: Estimates
    method: Method
    level: float
    resampling: Callable[[], Resampling]
    exact_mu: Callable[[], Array]  # the lower and upper limits for mu, by row
    # For each sample, after a bootstrap.
    resamples_without_estimate: Array = field(init=False)

    def limits(self, interval: str, walds: Sequence[Wald]) -> list[Limits]:
        """For several quantities at once, so that they share their resamples."""
        if interval == "bootstrap":
            return self._bootstrapped([wald.quantity for wald in walds])
        one = {
            "wald": lambda wald: wald.limits(self.level),
            "wald-plain": lambda wald: wald.plain_limits(self.level),
            "likelihood": self._by_likelihood,
            "exact": self._exactly,
        }[interval]
        return [self._where_regular(wald, one(wald)) for wald in walds]

    def is_irregular(self, wald: Wald) -> Array:
        """A threshold at the first failure has no normal error, nor a chi-squared profile."""
        if (row := self.estimates.family.threshold) is None:
            return np.zeros(self.batch.size, bool)
        return (self.estimates.status == Status.AT_THRESHOLD) & (wald.gradient[row] != 0)

    def _where_regular(self, wald: Wald, limits: Limits) -> Limits:
        if not (irregular := self.is_irregular(wald)).any():
            return limits
        low, high = np.where(irregular, np.nan, limits)
        return low, high

    def _by_likelihood(self, wald: Wald) -> Limits:
        if self.is_irregular(wald).all():
            return wald.limits(self.level)
        return limits_by_likelihood(self.batch, self.estimates, wald, self.level)

    def _exactly(self, wald: Wald) -> Limits:
        mu, quantity = self._exact_mu, wald.quantity
        # Two infinite limits are an empty interval: no mean is accepted.
        mu = np.where(mu[0] == np.inf, np.nan, mu)
        return quantity.natural(*(quantity.working(np.array([m, np.ones_like(m)])) for m in mu))

    @cached_property
    def _exact_mu(self) -> Array:
        return self.exact_mu()

    @cached_property
    def _kept_bootstrap(self) -> Bootstrap:
        return Bootstrap(self.estimates, self.method.estimate, self.resampling())

    def _bootstrapped(self, quantities: Sequence[Quantity]) -> list[Limits]:
        if self.batch.is_data_set:
            self.resamples_without_estimate = np.array([self._kept_bootstrap.without_estimate])
            return [self._kept_bootstrap.limits(quantity, self.level) for quantity in quantities]
        self.resamples_without_estimate = lost = np.full(self.batch.size, np.nan)
        limits, resampling = np.full((len(quantities), 2, len(lost)), np.nan), self.resampling()
        for index in np.flatnonzero(self.estimates.fitted).tolist():
            try:
                bootstrap = Bootstrap(
                    self.estimates.column(index), self.method.estimate, resampling
                )
            except LifetestError:  # estimates too wild to simulate from; counted as no_interval
                continue
            lost[index] = bootstrap.without_estimate
            for own, quantity in zip(limits, quantities, strict=True):
                own[:, [index]] = bootstrap.limits(quantity, self.level)
        return [(low, high) for low, high in limits]
