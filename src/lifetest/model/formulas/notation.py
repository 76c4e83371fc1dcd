"""A formula family's parameters go by the names in its formula."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from lifetest.errors import LifetestError, unknown
from lifetest.model.formulas.check import check_values
from lifetest.model.formulas.parameter import Parameter

if TYPE_CHECKING:
    from lifetest.model.formulas.family import FormulaFamily

# A bounded parameter's free coordinate, within rounding of an end of its range.
_AT_END = 40.0


def _closed_ends(parameter: Parameter, is_threshold: bool) -> tuple[float, ...]:
    if parameter.is_bounded:
        return parameter.low, parameter.high
    return (parameter.low,) if is_threshold and not parameter.is_real else ()


class OwnNames:
    def __init__(
        self, family: "FormulaFamily", names: Iterable[str], letters: Mapping[str, str] | None
    ) -> None:
        self.family, self.names = family, list(dict.fromkeys(names))
        self.meanings = dict.fromkeys(family.parameter_names, "own")
        self._letters = {"acceleration": "acceleration", **(letters or {})}
        for letter, meaning in self._letters.items():
            if meaning != "acceleration" or letter in self.meanings:
                raise LifetestError(
                    f"letters: the {family.name} family has the names of its formula, so a letter "
                    "can only name the acceleration"
                )
        self.meanings |= self._letters

    def values(self, parameters: Mapping[str, float]) -> tuple[float, ...]:
        family, names = self.family, self.family.parameter_names
        if stray := [name for name in parameters if name not in names]:
            raise unknown(f"parameter of the {family.name} family", stray[0], names)
        if missing := [name for name in names if name not in parameters]:
            raise LifetestError(f"the {family.name} family also needs {', '.join(missing)}")
        for row, one in enumerate(family.parameters):
            if parameters[one.name] not in _closed_ends(one, row == family.threshold):
                one.check(parameters[one.name])
        values = tuple(
            float(one.free(np.array(parameters[one.name], float))) for one in family.ranges
        )
        values = tuple(math.copysign(_AT_END, v) if math.isinf(v) else v for v in values)
        check_values(family, np.array(values)[:, None])
        return values

    def letters(self, names: Iterable[str]) -> dict[str, str]:
        return self._letters

    def distribution_function(self) -> str:
        return self.family.definition.text

    def parameterisation(self) -> str:
        return f"Parameters: {', '.join(self.family.parameter_names)}"
