"""Quantities by the names that users give them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from lifetest.base.config_files import located
from lifetest.base.typed_numbers import parse_number
from lifetest.errors import LifetestError, check_positive, check_probability, unknown
from lifetest.estimation.quantities.base import Catalogue, Quantity
from lifetest.estimation.quantities.general import GeneralQuantities
from lifetest.estimation.quantities.known import known, of_stand_in
from lifetest.estimation.quantities.location_scale import SPREADS, LocationScaleQuantities
from lifetest.estimation.quantities.system import SystemQuantities, of_rows, ratio
from lifetest.model.families import Family, Model
from lifetest.model.families.modes import ModeNames, Modes, row_of, suffix
from lifetest.model.families.stresses import Stresses
from lifetest.model.notation import Notation

if TYPE_CHECKING:
    from lifetest.model.formulas.family import FormulaFamily

_BUILT_IN = re.compile(r"MTTF|SD|median|acceleration|B\d.*|.*\(.*")


def names_in(names: Iterable[str], defined: Mapping[str, str] | None) -> list[str]:
    """These, and the words of the formulas that define others: they decide what letters mean."""
    words = (word for text in (defined or {}).values() for word in re.findall(r"\w+", text))
    return [name for name in (*names, *words) if name not in (defined or {})]


class Quantities:
    """Those of one family, fitted to so many groups."""

    def __init__(self, family: Model, groups: int = 1) -> None:
        self.family, self.groups = family.base, family.stresses(groups)
        self._stresses = family if isinstance(family, Stresses) else None
        self._catalogue = _catalogue(self.family)

    def parameters(self) -> dict[str, Quantity]:
        if isinstance(modes := self.family, Modes):
            notation, found = modes.notation(), {}
            for mode, family in enumerate(modes.families):
                for name in Quantities(family).parameters():
                    if not (family.fixed_sigma and name in SPREADS):
                        row = row_of(family, name, notation.parts[mode])
                        own = modes.full_name(mode, row, name)
                        found[own] = self.named(own, notation)
            return found
        factor = {"acceleration": self._catalogue.acceleration()} if self.groups > 1 else {}
        return self._catalogue.parameters() | factor

    def quantile(self, probability: float) -> Quantity:
        check_probability("a quantile's probability", probability)
        return self._catalogue.quantile(probability)

    def reliability(self, time: float) -> Quantity:
        check_positive("the time for a reliability", time)
        return self._catalogue.reliability(time)

    def hazard(self, time: float) -> Quantity:
        check_positive("the time for a hazard", time)
        return self._catalogue.hazard(time)

    def all_named(
        self, names: Iterable[str], notation: Notation, defined: Mapping[str, str] | None = None
    ) -> dict[str, Quantity]:
        """`defined` gives formulas for further names. Each may use those before it."""
        own: dict[str, Quantity] = {}
        for name, text in (defined or {}).items():
            from lifetest.estimation.quantities.defined import defined_quantity  # needs SymPy

            with located(f"quantities: {name}"):
                if _BUILT_IN.fullmatch(name) or name in (*notation.names, *self.parameters()):
                    raise LifetestError("this name is taken")
                own[name] = defined_quantity(
                    str(text), lambda word: own.get(word) or self.named(word, notation)
                )
        return {name: own.get(name) or self.named(name, notation) for name in names}

    def named(self, name: str, notation: Notation | None = None) -> Quantity:
        """A parameter by its letter; "B10", the 10% life; "R(100)" and "h(100)", the reliability
        and the hazard at 100; "MTTF" and "SD", the mean and standard deviation of the life."""
        if name == "slope" and (stresses := self._stresses):
            factor = -1 / float(stresses.distance(stresses.farthest))
            return replace(
                self._catalogue.acceleration(),
                transform=lambda log_factor: factor * log_factor,
                slope=lambda log_factor: np.full(np.shape(log_factor), abs(factor)),
            )
        notation = notation or self.family.notation([name])
        if isinstance(notation, ModeNames) and (found := self._of_a_mode(name, notation)):
            return found
        meanings = notation.meanings
        if meanings.get(name) == "acceleration":
            if self.groups < 2:
                raise LifetestError("an acceleration factor needs two groups, as in a PALT")
            return self._catalogue.acceleration()
        if name in meanings:
            return self._catalogue.parameter(name, meanings[name])
        if name in dict(self.family.fixed):
            return known(dict(self.family.fixed)[name])
        built_in = getattr(notation, "built_in", None)
        if self.family.stand_in and built_in and name in built_in.meanings:
            return of_stand_in(self.family.stand_in, name, built_in.meanings[name])
        if name in ("MTTF", "SD"):
            return self._catalogue.moment(spread=name == "SD")
        name = "B50" if name == "median" else name
        if name.startswith("B") and name[1:2].isdigit():
            return self.quantile(parse_number(name[1:].removesuffix("%")) / 100)
        if name.startswith("quantile(") and name.endswith(")"):
            return self.quantile(parse_number(name[len("quantile(") : -1]))
        if name.startswith(("R(", "h(")) and name.endswith(")") and "%" not in name:
            return (self.reliability if name[0] == "R" else self.hazard)(parse_number(name[2:-1]))
        raise unknown("parameter", name, [*meanings, "MTTF", "SD", "B10", "R(100)", "h(100)"])

    def _of_a_mode(self, name: str, notation: ModeNames) -> Quantity | None:
        """B10_wear is one mode's alone, B10_without_wear the unit's were that mode removed,
        B10_gain_wear that over the unit's own, and share_wear its share of all failures."""
        modes, (bare, mode) = notation.modes, notation.modes.split(name)
        if mode is None:
            first = modes.families[0], name, notation.parts[0]
            if name not in notation.parts[0].meanings or row_of(*first) not in modes.shared:
                return None
            mode = 0
        if bare == "share":
            return SystemQuantities(modes).share(mode)
        if bare.endswith("_without"):
            rest, rows = modes.without(mode)
            return of_rows(Quantities(rest).named(bare.removesuffix("_without")), rows)
        if re.fullmatch(r"(B[\d.e-]+|median|MTTF)_gain", bare):
            life = bare.removesuffix("_gain")
            without = self.named(f"{life}_without{suffix(modes.labels[mode])}", notation)
            return ratio(without, self.named(life, notation))
        own = Quantities(modes.families[mode]).named(bare, notation.parts[mode])
        return of_rows(own, modes.rows[mode])


def _catalogue(family: Model) -> Catalogue:
    if isinstance(family, Modes):
        return SystemQuantities(family)
    if isinstance(family, Family):
        return LocationScaleQuantities(family)
    return GeneralQuantities(cast("FormulaFamily", family))
