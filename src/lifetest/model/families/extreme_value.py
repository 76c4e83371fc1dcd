"""Smallest-extreme-value Z: the Weibull family and, with sigma = 1, the exponential."""

import numpy as np
from scipy import special

from lifetest.arrays import Array
from lifetest.model.families.base import Family


class ExtremeValue(Family):
    def log_pdf(self, z: Array) -> Array:
        return z - np.exp(z)

    def log_sf(self, z: Array) -> Array:
        return -np.exp(z)

    def log_cdf(self, z: Array) -> Array:
        # Below -40, log(1 - exp(-exp z)) equals z in double precision, and exp z may underflow.
        return np.where(z < -40, z, np.log(-np.expm1(-np.exp(np.clip(z, -40, 40)))))

    def hazard(self, z: Array) -> Array:
        return np.exp(z)

    def pdf_slopes(self, z: Array) -> tuple[Array, Array]:
        hazard = np.exp(z)
        return 1 - hazard, hazard

    def sf_slopes(self, z: Array) -> tuple[Array, Array]:
        hazard = np.exp(z)
        return -hazard, hazard

    def from_hazard(self, cumulative: Array) -> Array:
        return np.log(cumulative)

    def cumulants(self, t: float) -> tuple[float, float, float]:
        return (
            float(special.gammaln(1 + t)),
            float(special.digamma(1 + t)),
            float(special.polygamma(1, 1 + t)),
        )

    def scipy_form(self, sigma: float) -> tuple[str, tuple[float, ...]]:
        return ("expon", ()) if self.fixed_sigma else ("weibull_min", (1 / sigma,))
