"""What a family must say about Z in log T = mu + sigma Z."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifetest.arrays import Array


@dataclass(frozen=True)
class Family(ABC):
    """A log-location-scale family. The density of Z must be log-concave.

    Each `*_slopes` method returns the first derivative of a log function of z, and minus its
    second derivative.
    """

    name: str
    title: str
    fixed_sigma: bool = False

    # E exp(tZ) is finite for t below this: it decides which means exist.
    mgf_limit = math.inf
    # Failures enter the likelihood only through their mean and variance.
    quadratic = False

    @abstractmethod
    def log_pdf(self, z: Array) -> Array: ...

    @abstractmethod
    def log_sf(self, z: Array) -> Array: ...

    @abstractmethod
    def log_cdf(self, z: Array) -> Array: ...

    @abstractmethod
    def pdf_slopes(self, z: Array) -> tuple[Array, Array]: ...

    @abstractmethod
    def from_hazard(self, cumulative: Array) -> Array:
        """The z at which the cumulative hazard, -log_sf(z), takes the given value."""

    @abstractmethod
    def cumulants(self, t: float) -> tuple[float, float, float]:
        """log E exp(tZ) and its first two derivatives."""

    @abstractmethod
    def scipy_form(self, sigma: float) -> tuple[str, tuple[float, ...]]:
        """The name and shape arguments of the same lifetime distribution in scipy.stats."""

    def hazard(self, z: Array) -> Array:
        return np.exp(self.log_pdf(z) - self.log_sf(z))

    def sf_slopes(self, z: Array) -> tuple[Array, Array]:
        hazard = self.hazard(z)
        return -hazard, hazard * (hazard + self.pdf_slopes(z)[0])

    def cdf_slopes(self, z: Array) -> tuple[Array, Array]:
        ratio = np.exp(self.log_pdf(z) - self.log_cdf(z))
        return ratio, ratio * (ratio - self.pdf_slopes(z)[0])

    def quantile(self, probability: Any) -> Array:
        with np.errstate(divide="ignore"):
            return self.from_hazard(-np.log1p(-np.asarray(probability, dtype=float)))

    def log_between(self, lower: Array, upper: Array) -> Array:
        """log P(lower < Z <= upper), taken from the nearer tail to keep its digits."""
        in_right_tail = lower > 0
        larger = np.where(in_right_tail, self.log_sf(lower), self.log_cdf(upper))
        smaller = np.where(in_right_tail, self.log_sf(upper), self.log_cdf(lower))
        return larger + np.log(-np.expm1(smaller - larger))
