"""Largest-extreme-value Z, which gives the inverse Weibull (Fréchet) its probability paper."""

from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.model.families.base import Family
from lifetest.model.families.extreme_value import ExtremeValue

_SMALLEST = ExtremeValue("weibull", "Weibull")


class LargestExtremeValue(Family):
    """Its Z is minus that of the Weibull family."""

    mgf_limit = 1.0

    def log_pdf(self, z: Array) -> Array:
        return _SMALLEST.log_pdf(-z)

    def log_sf(self, z: Array) -> Array:
        return _SMALLEST.log_cdf(-z)

    def log_cdf(self, z: Array) -> Array:
        return _SMALLEST.log_sf(-z)

    def pdf_slopes(self, z: Array) -> tuple[Array, Array]:
        return np.expm1(-z), np.exp(-z)

    @np.errstate(divide="ignore", over="ignore")
    def from_hazard(self, cumulative: Array) -> Array:
        return -np.log(np.log1p(1 / np.expm1(cumulative)))

    def cumulants(self, t: Any) -> tuple[Any, Any, Any]:
        value, slope, curvature = _SMALLEST.cumulants(-t)
        return value, -slope, curvature

    def scipy_form(self, sigma: float) -> tuple[str, tuple[float, ...]]:
        return "invweibull", (1 / sigma,)


FRECHET = LargestExtremeValue("inverse-weibull", "Inverse Weibull")
