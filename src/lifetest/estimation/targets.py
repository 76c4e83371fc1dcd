"""Quantities to estimate, each a view of (mu, sigma): parameters, quantiles, reliability."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lifetest.arrays import Array
from lifetest.errors import LifetestError, check_positive, check_probability, unknown
from lifetest.model.families import Family
from lifetest.typed_numbers import parse_number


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
# F = lambda x^alpha / (1 + lambda x^alpha), and F = (alpha t)^beta / (1 + (alpha t)^beta).
_LAMBDA_NOTATION = {"alpha": SHAPE, "lambda": Target("standardised", _reciprocal, _reciprocal)}
_BETA_NOTATION = {"alpha": Target("linear", _reciprocal, _reciprocal), "beta": SHAPE}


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


def check_letters(names: Iterable[str]) -> None:
    if {"lambda", "beta"} <= set(names):
        raise LifetestError(
            "lambda and beta belong to two notations, and alpha would have two meanings: the shape "
            "in lambda t^alpha, and a rate in (alpha t)^beta; use one pair, or scale and shape"
        )


def named_target(name: str, family: Family, beta_notation: bool = False) -> Target:
    """A parameter by name, "B10" for the 10% life, or "R(100)" for the reliability at 100.

    The papers use alpha for two things; `beta_notation` selects that of the prediction paper.
    """
    notation = _BETA_NOTATION if beta_notation else _LAMBDA_NOTATION
    known = {**PARAMETERS, **notation, "acceleration": ACCELERATION}
    if name in known:
        if family.fixed_sigma and known[name].form == "sigma":
            raise LifetestError(f"{name} is fixed at 1 in the {family.name} family")
        return known[name]
    if name.startswith("B") and name[1:2].isdigit():
        return quantile(family, parse_number(name[1:].removesuffix("%")) / 100)
    if name.startswith("R(") and name.endswith(")") and "%" not in name:
        return reliability(family, parse_number(name[2:-1]))
    raise unknown("parameter", name, [*known, "B10", "R(100)"])
