"""Quantities to estimate, each a view of (mu, sigma): parameters, quantiles, reliability."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.typed_numbers import parse_number
from lifetest.errors import LifetestError, check_positive, check_probability, unknown
from lifetest.model.families import Family
from lifetest.model.notation import Notation


@dataclass(frozen=True)
class Target:
    """A monotone `transform` of a working value that can be any real number.

    With L = weights . mu + z sigma + offset, the working value is L ("linear"), L / sigma
    ("standardised") or log sigma ("sigma"). Each of its level sets is a plane in the solver's
    coordinates, which is what keeps profile likelihoods concave.
    """

    form: Literal["linear", "standardised", "sigma"]
    transform: Callable[[Array], Array]
    slope: Callable[[Array], Array]  # the absolute derivative of the transform
    weights: tuple[float, ...] = (1.0,)
    z: float = 0.0
    offset: float = 0.0
    time: float | None = None  # whose log is the offset, with the digits that the log loses

    def working(self, mu: Array, sigma: Array) -> Array:
        if self.form == "sigma":
            return np.log(sigma)
        line = sum(w * row for w, row in zip(self.weights, mu, strict=False))
        line = line + self.z * sigma + self.offset
        return line if self.form == "linear" else line / sigma

    def gradient(self, mu: Array, sigma: Array) -> Array:
        gradient = np.zeros((len(mu) + 1, len(sigma)))
        if self.form == "sigma":
            gradient[-1] = 1 / sigma
            return gradient
        gradient[: len(self.weights)] = np.array(self.weights)[:, None]
        gradient[-1] = self.z
        if self.form == "standardised":
            gradient[-1] -= self.working(mu, sigma)
            gradient /= sigma
        return gradient

    def working_se(self, mu: Array, sigma: Array, covariance: Array) -> Array:
        gradient = self.gradient(mu, sigma)
        return np.sqrt(np.einsum("ib,ijb,jb->b", gradient, covariance, gradient))

    def natural(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Limits on the working scale as ordered limits for the quantity itself."""
        with np.errstate(over="ignore"):
            at_zero, at_one = self.transform(np.array([0.0, 1.0]))
            ends = self.transform(low), self.transform(high)
        return ends if at_zero < at_one else ends[::-1]


def _reciprocal(working: Array) -> Array:
    return np.exp(-working)


SIGMA = Target("sigma", np.exp, np.exp)
SHAPE = Target("sigma", _reciprocal, _reciprocal)
PARAMETERS = {
    "mu": Target("linear", np.positive, np.ones_like),
    "sigma": SIGMA,
    "scale": Target("linear", np.exp, np.exp),
    "shape": SHAPE,
}
ACCELERATION = Target("linear", np.exp, np.exp, weights=(1.0, -1.0))
_BY_MEANING = {
    **PARAMETERS,
    "rate": Target("linear", _reciprocal, _reciprocal),
    "rate^shape": Target("standardised", _reciprocal, _reciprocal),
    "scale^shape": Target("standardised", np.exp, np.exp),
    "sigma^2": Target("sigma", lambda w: np.exp(2 * w), lambda w: 2 * np.exp(2 * w)),
    "acceleration": ACCELERATION,
}


@dataclass(frozen=True, kw_only=True)
class Curved(Target):
    """A positive quantity whose level sets are not planes, so it has no likelihood interval.

    `logarithm` gives its log, and the derivatives of that by mu and by sigma.
    """

    logarithm: Callable[[Array, Array], tuple[Array, Array, Array]]

    @np.errstate(all="ignore")
    def working(self, mu: Array, sigma: Array) -> Array:
        return self.logarithm(mu[0], sigma)[0]

    @np.errstate(all="ignore")
    def gradient(self, mu: Array, sigma: Array) -> Array:
        gradient = np.zeros((len(mu) + 1, len(sigma)))
        gradient[0], gradient[-1] = self.logarithm(mu[0], sigma)[1:]
        return gradient


def check_interval(interval: str, name: str, target: Target) -> None:
    if interval == "likelihood" and isinstance(target, Curved):
        raise LifetestError(f"{name} has no likelihood interval; use wald or bootstrap")


def moment(family: Family, spread: bool) -> Target:
    """The mean life or, if `spread`, its standard deviation. Infinite where the tail is heavy."""

    def logarithm(mu: Array, sigma: Array) -> tuple[Array, Array, Array]:
        value, slope, _ = family.cumulants(sigma)
        if spread:
            doubled, doubled_slope, _ = family.cumulants(2 * sigma)
            excess = doubled - 2 * value
            slope = slope - (doubled_slope - slope) / np.expm1(-excess)
            value = (doubled + np.log(-np.expm1(-excess))) / 2
        heavy = (1 + spread) * sigma >= family.mgf_limit
        return np.where(heavy, np.inf, mu + value), np.ones_like(mu), np.where(heavy, np.nan, slope)

    if family.fixed_sigma:
        return PARAMETERS["scale"]
    return Curved("linear", np.exp, np.exp, logarithm=logarithm)


def hazard(family: Family, time: float) -> Target:
    def logarithm(mu: Array, sigma: Array) -> tuple[Array, Array, Array]:
        z = (math.log(time) - mu) / sigma
        slope = family.pdf_slopes(z)[0] + (rate := family.hazard(z))
        return np.log(rate / (sigma * time)), -slope / sigma, -(1 + slope * z) / sigma

    check_positive("the time for a hazard", time)
    if family.fixed_sigma:
        return _BY_MEANING["rate"]
    return Curved("linear", np.exp, np.exp, logarithm=logarithm)


def quantile(family: Family, probability: float) -> Target:
    check_probability("a quantile's probability", probability)
    return Target("linear", np.exp, np.exp, z=float(family.quantile(probability)))


def reliability(family: Family, time: float) -> Target:
    check_positive("the time for a reliability", time)
    return Target(
        "standardised",
        lambda z: np.exp(family.log_sf(z)),
        lambda z: np.exp(family.log_pdf(z)),
        weights=(-1.0,),
        offset=math.log(time),
        time=time,
    )


def named_target(name: str, family: Family, notation: Notation | None = None) -> Target:
    """A parameter by its letter; "B10", the 10% life; "R(100)" and "h(100)", the reliability and
    the hazard at 100; "MTTF" and "SD", the mean and standard deviation of the life."""
    meanings = (notation or Notation(family, [name])).meanings
    if name in meanings:
        target = _BY_MEANING[meanings[name]]
        if family.fixed_sigma and target.form == "sigma":
            raise LifetestError(f"{name} is fixed at 1 in the {family.name} family")
        return target
    if name in ("MTTF", "SD"):
        return moment(family, spread=name == "SD")
    name = "B50" if name == "median" else name
    if name.startswith("B") and name[1:2].isdigit():
        return quantile(family, parse_number(name[1:].removesuffix("%")) / 100)
    if name.startswith(("R(", "h(")) and name.endswith(")") and "%" not in name:
        return (reliability if name[0] == "R" else hazard)(family, parse_number(name[2:-1]))
    raise unknown("parameter", name, [*meanings, "MTTF", "SD", "B10", "R(100)", "h(100)"])
