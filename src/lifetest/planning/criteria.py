"""The information measure of Gupta and Kundu: one over the weighted variance of a quantile."""

import math
from dataclasses import dataclass

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, check_choice, check_probability
from lifetest.model.lifetime import Lifetime

SCALES = ("log-quantile", "quantile")


@dataclass(frozen=True)
class Criterion:
    """The variance of the log quantile or of the quantile, at one probability or averaged
    uniformly over all."""

    scale: str = "log-quantile"
    probability: float | None = None

    def __post_init__(self) -> None:
        check_choice("criterion", self.scale, SCALES)
        if self.probability is not None:
            check_probability("the quantile's probability", self.probability)

    def weights(self, model: Lifetime) -> Array:
        """The matrix whose inner product with the covariance of (mu, sigma) is the variance."""
        power = 2.0 if self.scale == "quantile" else 0.0
        tilt = power * model.sigma
        if self.probability is not None:
            mean = float(model.family.quantile(self.probability))
            log_size, variance = tilt * mean, 0.0
        elif tilt >= model.family.mgf_limit:
            raise LifetestError(
                f"the variance of the quantile, averaged over all probabilities, diverges for the "
                f"{model.family.name} family with sigma >= {model.family.mgf_limit / 2:g}; "
                "use the log-quantile criterion, or one quantile"
            )
        else:
            log_size, mean, variance = model.family.cumulants(tilt)
        if abs(log_size := log_size + power * model.mu) > 600:
            raise LifetestError("the quantile's variance overflows; use the log-quantile criterion")
        return math.exp(log_size) * np.array([[1, mean], [mean, mean**2 + variance]])

    def measure(self, model: Lifetime, information: Array) -> float:
        """For a test with this expected information about mu and sigma."""
        return float(information_measure(information, self.weights(model)))

    def __str__(self) -> str:
        where = "averaged over p" if self.probability is None else f"at p = {self.probability:g}"
        return f"1 / variance of the {self.scale.replace('-', ' ')}, {where}"


def information_measure(information: Array, weights: Array) -> Array:
    """For one information matrix, or many along further axes; 0 where there is none."""
    if len(information) == 1:
        return information[0, 0] / weights[0, 0]
    (a, b), (_, c) = information
    spread = weights[0, 0] * c - 2 * weights[0, 1] * b + weights[1, 1] * a
    return np.maximum(a * c - b * b, 0) / np.where(spread > 0, spread, np.inf)
