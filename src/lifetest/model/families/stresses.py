"""An accelerated life test at several stresses: log life is a straight line in x(stress).

The values are those of a two-group fit, in use and at the stress farthest from use. The log
acceleration at any other stress is a share of that one's.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lifetest.base import limits
from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, check_choice, check_number
from lifetest.model.families.model import Model, Values
from lifetest.model.families.wrapper import Accelerated, check_wrappable
from lifetest.model.notation import Notation

_KELVIN_PER_ELECTRONVOLT, _ZERO_CELSIUS = 11604.518, 273.15
RELATIONS = {
    "arrhenius": "11604.518 / (Celsius + 273.15), so the slope is the activation energy in eV",
    "arrhenius-kelvin": "11604.518 / kelvin, so the slope is the activation energy in eV",
    "power": "log(stress), so the slope is the exponent",
    "linear": "the stress",
}


def transformed(relation: str, stress: ArrayLike) -> Array:
    stress = np.asarray(stress, float)
    least = {"arrhenius": -_ZERO_CELSIUS, "arrhenius-kelvin": 0, "power": 0}.get(relation, -np.inf)
    if not np.all((stress > least) & np.isfinite(stress)):
        raise LifetestError(f"under the {relation} relation, a stress must be above {least:g}")
    if relation.startswith("arrhenius"):
        return _KELVIN_PER_ELECTRONVOLT / (stress - least)
    return np.log(stress) if relation == "power" else stress


@dataclass(frozen=True)
class Stresses(Accelerated):
    """As a distribution, it is that at the stress `at`."""

    relation: str
    use: float
    levels: tuple[float, ...]
    at: float

    @classmethod
    def of(cls, family: Model, relation: str, use: float, levels: Sequence[float]) -> "Stresses":
        check_choice("relation", relation, RELATIONS)
        check_number("the use stress", use)
        check_wrappable(family, "a stress relation")
        transformed(relation, [use, *levels])
        limits.check("stress levels", len(levels), limits.STRESS_LEVELS)
        if len(levels) < 2:
            raise LifetestError("a relation needs at least two stress levels")
        return cls(family, relation, float(use), tuple(levels), float(use))

    def distance(self, stress: ArrayLike) -> Array:
        return transformed(self.relation, stress) - transformed(self.relation, self.use)

    @property
    def farthest(self) -> float:
        return self.levels[int(np.abs(self.distance(self.levels)).argmax())]

    def share(self, stress: ArrayLike) -> Array:
        return self.distance(stress) / self.distance(self.farthest)

    def description(self) -> str:
        return (
            f"log life = log life in use + slope (x - x in use), with x = "
            f"{RELATIONS[self.relation]}. Use is at {self.use:g}; the acceleration is that at "
            f"{self.farthest:g}."
        )

    def notation(
        self, names: Iterable[str] = (), letters: Mapping[str, str] | None = None
    ) -> Notation:
        return self.base.notation([name for name in names if name != "slope"], letters)

    def identity(self) -> str:
        return f"{self.base.identity()}; {self.share(self.at):.12g}"

    def size(self, groups: int) -> int:
        return len(self.parameter_names)

    def group(self, group: int, groups: int) -> tuple[Model, list[int]]:
        return replace(self, at=self.levels[group]), list(range(len(self.use_rows) + 1))

    def _split(self, values: Values) -> tuple[list[Array], Array]:
        shift = self.share(self.at) * self.base.log_factor(values)
        return [values[row] for row in self.use_rows], shift

    def cumulative_hazard(self, log_time: Array, values: Values) -> Array:
        own, shift = self._split(values)
        return self.base.cumulative_hazard(log_time + shift, own)

    def hazard_rate(self, log_time: Array, values: Values) -> Array:
        own, shift = self._split(values)
        return self.base.hazard_rate(log_time + shift, own)

    def log_density(self, log_time: Array, values: Values) -> Array:
        own, shift = self._split(values)
        return self.base.log_density(log_time + shift, own) + shift

    def log_time_at(self, cumulative: Array, values: Values) -> Array:
        own, shift = self._split(values)
        return self.base.log_time_at(cumulative, own) - shift

    def tail_growth(self, values: Values) -> Array:
        return self.base.tail_growth(self._split(values)[0])
