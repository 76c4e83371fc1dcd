"""A formula that stands in for a built-in family, as when one of its parameters is known."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lifetest.base.arrays import Array
from lifetest.model.families.base import Family
from lifetest.model.families.model import Values

# For each of such a formula's parameters: whether its free coordinate is mu (row 0) or the log of
# sigma (row 1), and with which sign.
_ROLES = {"mu": (0, 1), "scale": (0, 1), "sigma": (1, 1), "shape": (1, -1)}


@dataclass(frozen=True, eq=False)
class StandIn:
    """Mu and the log of sigma are `weights` times the formula's values, plus `offset`."""

    family: Family
    weights: Array
    offset: Array

    @classmethod
    def of(cls, family: Family, free: Sequence[str], known: Mapping[str, float]) -> "StandIn":
        weights, offset = np.zeros((2, len(free))), np.zeros(2)
        for column, name in enumerate(free):
            row, sign = _ROLES[name]
            weights[row, column] = sign
        for name, value in known.items():
            row, sign = _ROLES[name]
            offset[row] = sign * (value if name == "mu" else math.log(value))
        return cls(family, weights, offset)

    def mu_and_sigma(self, values: Values) -> Array:
        """Return the built-in family's values, by row."""
        mu, log_sigma = np.tensordot(self.weights, values, axes=1)
        return np.array([mu + self.offset[0], np.exp(log_sigma + self.offset[1])])
