"""Stress levels from a column's labels, such as 150, "150 °C" or "30kV"."""

import copy
import re

import numpy as np

from lifetest.errors import LifetestError, check_number
from lifetest.model.sample import Sample
from lifetest.reading.names import Name

_LABEL = re.compile(r"([-+−]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?|[-+]?\.\d+)\s*([^\d]*)")
_CELSIUS = {"c", "celsius", "degc", "tempc"}
_KELVIN = {"k", "kelvin", "tempk"}
_FAHRENHEIT = {"f", "fahrenheit", "degf", "tempf"}
_HOT_IN_CELSIUS, _COLD_IN_KELVIN = 273, 150  # few products are used beyond these


def _level(label: str) -> tuple[float, str]:
    if not (found := _LABEL.fullmatch(label.strip())):
        raise LifetestError(
            f"the stress {label!r} is not a number" if label else "a stress is missing"
        )
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[1]):
        raise LifetestError(
            f"the stress {label!r} could be read two ways; write it without a comma"
        )
    return float(found[1].replace(",", ".").replace("−", "-")), Name(found[2]).plain


def _about_temperatures(relation: str, least: float, use: float, says_celsius: bool) -> str | None:
    """Warn of temperatures that are more likely to be on the other scale."""
    if relation == "arrhenius" and max(use, 0 if says_celsius else least) >= _HOT_IN_CELSIUS:
        scale, remedy = "Celsius", "kelvin, give --relation arrhenius-kelvin"
    elif relation == "arrhenius-kelvin" and min(use, least) < _COLD_IN_KELVIN:
        scale, remedy = "kelvin", "Celsius, give --relation arrhenius"
    else:
        return None
    return (
        f"The stresses, from {least:g} up, and the use stress of {use:g} are all read as {scale}. "
        f"They must be on one scale. For {remedy}."
    )


def split_by_stress(sample: Sample, relation: str, use: float) -> dict[float, Sample]:
    """By rising stress."""
    check_number("the use stress", use)
    if sample.group is None:
        raise LifetestError("the data have no stresses; name their column with --stress-column")
    labels, index = np.unique(sample.group, return_inverse=True)
    values, units = zip(*map(_level, labels.tolist()), strict=True)
    if len(named := set(units) - {""}) > 1:
        raise LifetestError(f"the stresses are in different units: {', '.join(sorted(named))}")
    column = Name(sample.columns.get("group", ""))
    words = {word for unit in named for word in unit.split()} | column.words | column.unit
    if relation == "arrhenius" and words & (_KELVIN | _FAHRENHEIT):
        hint = "; for kelvin, give --relation arrhenius-kelvin" if words & _KELVIN else ""
        raise LifetestError(f"arrhenius takes Celsius, and these stresses are not{hint}")
    if relation == "arrhenius-kelvin" and words & (_CELSIUS | _FAHRENHEIT):
        raise LifetestError("arrhenius-kelvin takes kelvin, and these stresses are not")
    if warning := _about_temperatures(relation, min(values), use, bool(words & _CELSIUS)):
        sample = copy.copy(sample)
        sample.warnings = [*sample.warnings, warning]
    stress = np.array(values)[index]
    parts = {level: sample.select(stress == level) for level in np.unique(stress).tolist()}
    return {level: part for level, part in parts.items() if part.units}
