"""Simulated figures on one scale, so that they can be judged together."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest.audit.bands import SCORES, Band
from lifetest.audit.context import Context
from lifetest.audit.published import Cell
from lifetest.audit.simulations import Place
from lifetest.base.arrays import Array
from lifetest.simulation.measures import DERIVED

# In standard errors: a coarser last digit is no longer noise, but the same error in every scenario.
_COARSEST = 2.5
# How much farther out than a normal's a figure's far quantile may lie, for correlations to hold.
_HEAVIEST = 1.35


@dataclass(frozen=True)
class Figure:
    """A printed value whose distribution is known. Its numbers are in our unit."""

    cell: Cell
    band: Band
    place: Place
    units: float

    @classmethod
    def of(cls, context: Context, cell: Cell, band: Band) -> "Figure | None":
        if cell.analysis or band.ladder is None or not np.isfinite(band.ladder).all():
            return None
        units = sum(design.units for design, _ in context.simulations.scenario(cell).groups)
        figure = cls(cell, band, context.simulations.locate(cell), units)
        # The ladder of a size that may be zero bounds its quantiles, but does not give them.
        folded = cell.measure in DERIVED and DERIVED[cell.measure].absolute and band.low <= 0
        return figure if figure.scale > 0 and not folded else None

    @property
    def scenario(self) -> tuple[str, str]:
        return self.place.study, self.place.label

    @property
    def kind(self) -> tuple[str, ...]:
        """The method, parameter, interval and measure."""
        return *self.place.key[:3], self.cell.measure

    @cached_property
    def printed(self) -> float:
        return self.cell.value / self.cell.factor

    @cached_property
    def rounding(self) -> float:
        return self.cell.rounding / self.cell.factor

    @cached_property
    def scale(self) -> float:
        """The standard error, from the middle of the distribution."""
        return self.band.middle()[1]

    @property
    def is_fine(self) -> bool:
        return 2 * self.rounding <= _COARSEST * self.scale

    @cached_property
    def is_near_normal(self) -> bool:
        low, middle, high = np.interp([-3, 0, 3], SCORES, self.band.quantiles)
        return bool(max(middle - low, high - middle) <= 3 * _HEAVIEST * self.scale)

    @property
    def noise(self) -> float:
        """The variance that rounding adds to its score."""
        return (self.rounding / self.scale) ** 2 / 3

    def score(self, printed: Array) -> Array:
        """Standard normal for a correct figure, however skewed its own distribution."""
        # On both sides, since a coverage falls on a step of its distribution.
        half, quantiles = self.rounding / 2, self.band.quantiles
        below, above = (np.interp(printed + side, quantiles, SCORES) for side in (-half, half))
        return (below + above) / 2


def grouped(
    figures: Sequence[Figure], members: Iterable[int], by: Callable[[Figure], Hashable]
) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for index in members:
        groups.setdefault(by(figures[index]), []).append(index)
    return list(groups.values())


class Correlations:
    """Between figures of one scenario."""

    def __init__(self, context: Context, figures: Sequence[Figure]) -> None:
        self._own: dict[int, tuple[Array, int]] = {}
        for members in grouped(figures, range(len(figures)), lambda one: one.scenario):
            wanted = [(figures[i].place, figures[i].cell.measure) for i in members]
            if (matrix := context.simulations.correlation(wanted)) is not None:
                self._own |= {index: (matrix, row) for row, index in enumerate(members)}

    def __contains__(self, index: int) -> bool:
        return index in self._own

    def among(self, members: Sequence[int]) -> Array:
        rows = [self._own[index][1] for index in members]
        return self._own[members[0]][0][np.ix_(rows, rows)]
