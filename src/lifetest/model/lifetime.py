"""A lifetime distribution: a family with its parameters."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, check_number, check_positive, check_type
from lifetest.model.arguments import as_numbers
from lifetest.model.families import FAMILIES, Family, get_family
from lifetest.model.notation import Notation


class Lifetimes:
    """Distributions of one family; mu and sigma may hold a value for each sample of a batch."""

    def __init__(self, family: Family, mu: Any, sigma: Any) -> None:
        self.family, self.mu, self.sigma = family, mu, sigma

    def standardise(self, time: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(as_numbers("times", time), 0.0)) - self.mu) / self.sigma

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return -self.family.log_sf(self.standardise(time))

    def survival(self, time: ArrayLike) -> Array:
        return np.exp(-self.cumulative_hazard(time))

    def cdf(self, time: ArrayLike) -> Array:
        return -np.expm1(-self.cumulative_hazard(time))


class Lifetime(Lifetimes):
    """The distribution of T, where log T = mu + sigma Z."""

    def __init__(self, family: str | Family, mu: float, sigma: float = 1.0) -> None:
        check_number("mu", mu)
        check_positive("sigma", sigma)
        super().__init__(get_family(family), float(mu), float(sigma))
        if not abs(mu) < 700:
            raise LifetestError(f"mu, the log of the scale, must lie within ±700, not {mu:g}")
        if self.family.fixed_sigma and sigma != 1:
            raise LifetestError(f"the {self.family.name} family has sigma = 1, not {sigma:g}")

    @classmethod
    def from_parameters(
        cls,
        family: str | Family,
        parameters: dict[str, float],
        letters: dict[str, str] | None = None,
    ) -> "Lifetime":
        """From mu and sigma, scale and shape, rate and shape, or a paper's own letters."""
        family = get_family(family)
        check_type("the parameters", parameters, Mapping, "a dict of names and numbers")
        return cls(family, *Notation(family, parameters, letters).mu_and_sigma(parameters))

    @classmethod
    def from_scipy(cls, frozen: Any) -> "Lifetime":
        """From a frozen `fisk`, `lognorm`, `weibull_min` or `expon` with loc = 0."""
        families = {family.scipy_form(1.0)[0]: family for family in FAMILIES.values()}
        if (
            getattr(getattr(frozen, "dist", None), "name", None) not in families
            or frozen.support()[0] != 0
        ):
            raise LifetestError(f"expected one of scipy's {', '.join(families)}, with loc=0")
        family = families[frozen.dist.name]
        (low, high), z = np.log(frozen.ppf([0.25, 0.75])), family.quantile([0.25, 0.75])
        sigma = 1.0 if family.fixed_sigma else (high - low) / (z[1] - z[0])
        return cls(family, low - sigma * z[0], sigma)

    def to_scipy(self) -> Any:
        from scipy import stats

        name, shapes = self.family.scipy_form(self.sigma)
        return getattr(stats, name)(*shapes, scale=self.scale)

    @property
    def scale(self) -> float:
        return math.exp(self.mu)

    @property
    def shape(self) -> float:
        return 1 / self.sigma

    def accelerated(self, factor: float) -> "Lifetime":
        """The distribution of T / factor."""
        check_positive("the acceleration factor", factor)
        return Lifetime(self.family, self.mu - math.log(factor), self.sigma)

    def hazard(self, time: ArrayLike) -> Array:
        # At zero, the limit from the right: taken at the smallest time with a normal product.
        positive = np.maximum(as_numbers("times", time), 1e-300)
        with np.errstate(over="ignore"):
            rate = self.family.hazard(self.standardise(positive)) / (self.sigma * positive)
        return np.where(np.less(time, 0), 0.0, rate)[()]

    def pdf(self, time: ArrayLike) -> Array:
        survival = self.survival(time)
        with np.errstate(invalid="ignore"):
            return np.where(survival == 0, 0.0, self.hazard(time) * survival)[()]

    def quantile(self, probability: ArrayLike) -> Array:
        probability = as_numbers("probabilities", probability)
        if np.any(np.less(probability, 0) | np.greater(probability, 1)):
            raise LifetestError("a probability must lie between 0 and 1")
        return np.exp(self.mu + self.sigma * self.family.quantile(probability))

    def __repr__(self) -> str:
        return f"Lifetime({self.family.name!r}, mu={self.mu:.6g}, sigma={self.sigma:.6g})"
