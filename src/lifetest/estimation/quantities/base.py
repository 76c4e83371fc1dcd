"""What an interval method needs to know of a quantity."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifetest.base.arrays import Array


@dataclass(frozen=True)
class Quantity(ABC):
    """A monotone `transform` of a working value that can be any real number."""

    transform: Callable[[Array], Array]
    slope: Callable[[Array], Array]  # the absolute derivative of the transform

    # It can be infinite at finite values of the parameters, as a mean can.
    may_be_infinite = False

    @abstractmethod
    def working(self, values: Array) -> Array: ...

    @abstractmethod
    def gradient(self, values: Array) -> Array:
        """Of the working value, by the rows of `values`."""

    @property
    def rises(self) -> bool:
        with np.errstate(over="ignore"):
            at_zero, at_one = self.transform(np.array([0.0, 1.0]))
        return bool(at_zero < at_one)

    @np.errstate(all="ignore")
    def value(self, values: Array) -> Array:
        return self.transform(self.working(values))

    @np.errstate(all="ignore")
    def value_gradient(self, values: Array) -> Array:
        slope = self.slope(self.working(values))
        return (slope if self.rises else -slope) * self.gradient(values)

    @np.errstate(over="ignore")
    def natural(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Limits on the working scale as ordered limits for the quantity itself."""
        ends = self.transform(low), self.transform(high)
        return ends if self.rises else ends[::-1]


@dataclass(frozen=True)
class Computed(Quantity):
    """`function` gives the working value and its gradient, from the `rows` of the values."""

    function: Callable[[Array], tuple[Array, Array]]
    rows: tuple[int, ...] | None = None  # by default, all
    may_be_infinite: bool = False

    # A value and its gradient are asked for in turn, and an integral is dear.
    _last: list[Any] = field(default_factory=lambda: [None, None], repr=False, compare=False)

    def _rows(self, values: Array) -> list[int]:
        return list(self.rows or range(len(values)))

    @np.errstate(all="ignore")
    def _both(self, values: Array) -> tuple[Array, Array]:
        if (key := (values.shape, values.tobytes())) != self._last[0]:
            self._last[:] = key, self.function(values[self._rows(values)])
        return self._last[1]

    def working(self, values: Array) -> Array:
        return self._both(values)[0]

    def gradient(self, values: Array) -> Array:
        gradient = np.zeros(values.shape)
        gradient[self._rows(values)] = self._both(values)[1]
        return gradient


class Catalogue(ABC):
    """The quantities of one family. With two groups, lives are those of the first."""

    @abstractmethod
    def parameters(self) -> dict[str, Quantity]:
        """Those that a fit lists."""

    @abstractmethod
    def parameter(self, name: str, meaning: str) -> Quantity: ...

    @abstractmethod
    def acceleration(self) -> Quantity: ...

    @abstractmethod
    def quantile(self, probability: float) -> Quantity: ...

    @abstractmethod
    def reliability(self, time: float) -> Quantity: ...

    @abstractmethod
    def hazard(self, time: float) -> Quantity: ...

    @abstractmethod
    def moment(self, spread: bool) -> Quantity:
        """The mean life or, if `spread`, its standard deviation. Infinite for a heavy tail."""
