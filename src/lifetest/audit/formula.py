"""Compare a printed formula with what it claims to be."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.tools.numdiff import approx_fprime, approx_hess3

from lifetest.base.arrays import Array

# Finite differences are good to about 1e-6 here; the smallest fault found is above 1e-2.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Formula:
    place: str
    subject: str
    printed: float
    reference: float
    fault: str = ""  # what is wrong with it, if it fails

    @property
    def holds(self) -> bool:
        return bool(abs(self.printed - self.reference) <= TOLERANCE * abs(self.reference))


def derivatives(function: Callable[..., float], point: ArrayLike) -> tuple[Array, Array]:
    """The numerical gradient and Hessian."""
    at = np.asarray(point, dtype=float)
    return (
        approx_fprime(at, lambda x: function(*x), centered=True).ravel(),
        approx_hess3(at, lambda x: function(*x)),
    )


# Any data serve. These avoid 1, and parameters avoid the MLE, where faults could cancel.
TIMES = np.array([0.31, 0.52, 0.64, 0.93, 1.18, 1.41])
