"""Normal Z: the log-normal family."""

import math

import numpy as np
from scipy import special

from lifetest.arrays import Array
from lifetest.model.families.base import Family


class Normal(Family):
    quadratic = True

    def log_pdf(self, z: Array) -> Array:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def log_sf(self, z: Array) -> Array:
        return special.log_ndtr(-z)

    def log_cdf(self, z: Array) -> Array:
        return special.log_ndtr(z)

    def hazard(self, z: Array) -> Array:
        # pdf / sf is 0 / 0 beyond z = 38; the scaled error function is not.
        return math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))

    def pdf_slopes(self, z: Array) -> tuple[Array, Array]:
        return -z, np.ones_like(z)

    def cdf_slopes(self, z: Array) -> tuple[Array, Array]:
        slope, bend = self.sf_slopes(-z)
        return -slope, bend

    def from_hazard(self, cumulative: Array) -> Array:
        return -special.ndtri_exp(-cumulative)

    def cumulants(self, t: float) -> tuple[float, float, float]:
        return t * t / 2, t, 1.0

    def scipy_form(self, sigma: float) -> tuple[str, tuple[float, ...]]:
        return "lognorm", (sigma,)
