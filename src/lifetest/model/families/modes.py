"""Competing risks: a unit fails by whichever of its independent modes comes first.

In a batch each mode is a group, in which the other modes' failures are survivors. A mode's
parameters carry its label, as in shape_wear, unless all the modes share them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from lifetest.base import limits
from lifetest.base.arrays import Array
from lifetest.base.config_files import located
from lifetest.errors import LifetestError, check_type, unknown
from lifetest.model.batch import Batch, Kind, Term
from lifetest.model.families import FAMILIES, can_fix, fix_each, get_families
from lifetest.model.families.base import Family
from lifetest.model.families.model import Model, Values
from lifetest.model.families.wrapper import Wrapper, check_wrappable, differencing_steps
from lifetest.model.notation import Notation

Value = TypeVar("Value")
_SHAPES = ("sigma", "shape", "sigma^2")
_MOST_STEPS = 100


def suffix(label: str) -> str:
    spelt = re.sub(r"^-|-$", " minus ", label).replace("+", " plus ").replace("?", " unknown ")
    return "_" + re.sub(r"\W+", "_", spelt).strip("_")


@dataclass(frozen=True)
class Modes(Wrapper):
    labels: tuple[str, ...]
    families: tuple[Model, ...]
    shared: tuple[int, ...] = ()  # rows of the one family's values

    @classmethod
    def of(
        cls,
        families: Mapping[str, Model],
        shared: Sequence[str] = (),
        notation: Notation | None = None,
    ) -> "Modes":
        """`shared` names parameters; a built-in family's go by its `notation`."""
        limits.check("failure modes", len(families), limits.MODES)
        if len(families) < 2 or len({suffix(label) for label in families} - {"_"}) < len(families):
            raise LifetestError(
                "competing risks need two or more modes, whose labels differ in a letter or a "
                "digit: these are " + (", ".join(f"'{label}'" for label in families) or "none")
            )
        for family in families.values():
            check_wrappable(family, "a failure mode")
        (first, *others), rows = families.values(), set()
        if shared and any(other != first for other in others):
            raise LifetestError("modes can share a parameter only if they have one family")
        for name in (name for name in shared if name not in dict(first.fixed)):
            rows.add(row := row_of(first, name, notation or first.notation(shared)))
            if isinstance(first, Family) and (first.fixed_sigma or not row):
                raise LifetestError(f"modes of the {first.name} family cannot share {name}")
        if len(rows) == len(first.parameter_names):
            raise LifetestError("the modes cannot share every parameter")
        return cls(tuple(families), tuple(families.values()), tuple(sorted(rows)))

    @classmethod
    def of_truth(
        cls, families: Mapping[str, Model], names: Iterable[str], letters: Mapping[str, str] | None
    ) -> "Modes":
        """They share the parameters that are named without a mode."""
        apart, names = cls.of(families), list(names)
        known = {name for family in families.values() for name, _ in family.fixed}
        shared = [name for name in names if apart.split(name)[1] is None and name not in known]
        return (
            cls.of(families, shared, apart.notation(names, letters).parts[0]) if shared else apart
        )

    @cached_property
    def rows(self) -> list[list[int]]:
        """Each mode's rows of the values. Shared ones come last."""
        widths = [len(family.in_use(1)[1]) for family in self.families]
        own = [
            (mode, row)
            for mode, width in enumerate(widths)
            for row in range(width)
            if row not in self.shared
        ]
        return [
            [
                len(own) + self.shared.index(row) if row in self.shared else own.index((mode, row))
                for row in range(width)
            ]
            for mode, width in enumerate(widths)
        ]

    @property
    def name(self) -> str:  # type: ignore[override]
        return " + ".join(family.name for family in self.families)

    @property
    def title(self) -> str:  # type: ignore[override]
        return " + ".join(family.title for family in self.families)

    def description(self) -> str:
        return f"A unit fails by the first of the independent modes {', '.join(self.labels)}."

    def full_name(self, mode: int, row: int, name: str) -> str:
        return name + suffix(self.labels[mode]) * (row not in self.shared)

    @cached_property
    def parameter_names(self) -> tuple[str, ...]:
        names = {
            rows[row]: self.full_name(mode, row, name)
            for mode, (family, rows) in enumerate(zip(self.families, self.rows, strict=True))
            for row, name in enumerate(family.parameter_names)
        }
        return tuple(names[row] for row in sorted(names))

    @property
    def paper(self) -> Family:
        return FAMILIES["weibull"]

    def notation(
        self, names: Iterable[str] = (), letters: Mapping[str, str] | None = None
    ) -> "ModeNames":
        return ModeNames(self, names, letters)

    def split(self, name: str) -> tuple[str, int | None]:
        """A name without its mode's label, and that mode."""
        return _split(self.labels, name)

    def of_mode(self, mode: int, given: Mapping[str, Value]) -> dict[str, Value]:
        """Those with its label, and those without any that are its family's parameters."""
        parts = {name: self.split(name) for name in given}
        known = self.families[mode].notation().meanings
        usable = {"sigma", "shape", "alpha"} if self.families[mode].fixed_sigma else set()
        others = {name for family in self.families for name in family.notation().meanings}
        plain = {
            n: given[n]
            for n, (_, own) in parts.items()
            if own is None and n not in usable and (n in known or n not in others)
        }
        return plain | {bare: given[n] for n, (bare, own) in parts.items() if own == mode}

    def identity(self) -> str:
        return f"{[family.identity() for family in self.families]}; {self.shared}"

    def _each(self, values: Values) -> list[tuple[Model, list[Any]]]:
        return [
            (family, [values[row] for row in rows])
            for family, rows in zip(self.families, self.rows, strict=True)
        ]

    def by_row(self, parts: Iterable[Sequence[Any]]) -> list[Any]:
        found = {
            row: one
            for rows, part in zip(self.rows, parts, strict=True)
            for row, one in zip(rows, part, strict=True)
        }
        return [found[row] for row in sorted(found)]

    def reported(self, values: Values) -> tuple[Array, Array]:
        natural, slopes = zip(
            *(family.reported(own) for family, own in self._each(values)), strict=True
        )
        return np.array(self.by_row(natural)), np.array(self.by_row(slopes))

    def parameters_at(self, values: Values) -> dict[str, float]:
        return {
            self.full_name(mode, row, name): value
            for mode, (family, own) in enumerate(self._each(values))
            for row, (name, value) in enumerate(family.parameters_at(own).items())
        }

    def steps(self, values: Values) -> list[Array]:
        return self.by_row(differencing_steps(family, own) for family, own in self._each(values))

    def size(self, groups: int) -> int:
        return len(self.parameter_names)

    def stresses(self, groups: int) -> int:
        return 1

    def group(self, group: int, groups: int) -> tuple[Model, list[int]]:
        if groups == 1:
            return self, list(range(max(map(max, self.rows)) + 1))
        return self.families[group], self.rows[group]

    def without(self, mode: int) -> tuple["Modes", list[int]]:
        """The other modes, and the rows of the values that they take."""
        kept = [one for one in range(len(self.labels)) if one != mode]
        rest = replace(
            self,
            labels=tuple(self.labels[i] for i in kept),
            families=tuple(self.families[i] for i in kept),
        )
        return rest, rest.by_row(self.rows[one] for one in kept)

    def rates(self, log_time: Array, values: Values) -> Array:
        return np.array([family.hazard_rate(log_time, own) for family, own in self._each(values)])

    def hazard_rate(self, log_time: Array, values: Values) -> Array:
        return self.rates(log_time, values).sum(axis=0)

    def cumulative_hazard(self, log_time: Array, values: Values) -> Array:
        return np.sum(
            [one.cumulative_hazard(log_time, own) for one, own in self._each(values)], axis=0
        )

    def log_density(self, log_time: Array, values: Values) -> Array:
        return (
            np.log(self.hazard_rate(log_time, values))
            - log_time
            - self.cumulative_hazard(log_time, values)
        )

    @np.errstate(all="ignore")
    def log_time_at(self, cumulative: Array, values: Values) -> Array:
        """By Newton's method on the log hazard. No mode alone has got there yet, and some mode
        holds its share of it, which brackets the time."""
        low, high = (
            np.min(
                [family.log_time_at(cumulative / parts, own) for family, own in self._each(values)],
                axis=0,
            )
            for parts in (len(self.families), 1)
        )
        log_time = np.where(np.isfinite(high), high, low)
        # Only the times that have not yet settled are kept in hand, as flat arrays.
        found, places = log_time.reshape(-1), np.arange(log_time.size)
        columns = np.broadcast_arrays(log_time, low, high, cumulative, *values)
        state = np.reshape(columns, (len(columns), -1))
        for _ in range(_MOST_STEPS if len(self.families) > 1 else 0):
            at, low, high, goal, *own = state
            hazard = self.cumulative_hazard(at, own)
            miss = np.log(hazard / goal)
            unsettled = (np.abs(miss) > 1e-12) & (high - low > 1e-14 * np.abs(high))
            if not unsettled.any():
                break
            low, high = np.where(miss < 0, at, low), np.where(miss > 0, at, high)
            step = at - miss * hazard / self.hazard_rate(at, own)
            step = np.where((step >= low) & (step <= high), step, (low + high) / 2)
            state[:3] = np.where(unsettled, step, at), low, high
            found[places] = state[0]
            if unsettled.mean() < 0.5:
                state, places = state[:, unsettled], places[unsettled]
        return found.reshape(log_time.shape)[()]

    @np.errstate(divide="ignore")
    def tail_growth(self, values: Values) -> Array:
        return 1 / np.sum(
            [1 / family.tail_growth(own) for family, own in self._each(values)], axis=0
        )

    def spread(self, values: Values) -> float:
        return max(family.spread(own) for family, own in self._each(values))

    @np.errstate(all="ignore")
    def observed(self, batch: Batch, values: Values = None, rng: Any = None) -> Batch:
        """Each failure's mode is drawn in proportion to the hazards at its time."""
        failed, *others = batch.terms
        if any(term.kind >= Kind.LEFT for term in batch.terms):
            raise LifetestError("competing risks need exact failure times")
        below = self.rates(failed.log_time, values).cumsum(axis=0)
        cause = (rng.random(failed.weight.shape) * below[-1] > below[:-1]).sum(axis=0)

        def of_mode(mode: int) -> Batch:
            own = Term(Kind.FAILED, failed.log_time, failed.weight * (cause == mode))
            rest = Term(Kind.CENSORED, failed.log_time, failed.weight - own.weight)
            return Batch((own, rest, *others), batch.size)

        return Batch.of_groups(*map(of_mode, range(len(self.labels))))


def row_of(family: Model, name: str, notation: Notation) -> int:
    """The row of the family's values that a parameter decides."""
    if isinstance(family, Family):
        return int(notation.meanings.get(name) in _SHAPES)
    if name not in family.parameter_names:
        raise unknown(f"parameter of the {family.name} family", name, family.parameter_names)
    return family.parameter_names.index(name)


def families_by_mode(
    labels: Sequence[str],
    family: object,
    own: Mapping[str, object] | None,
    fix: Mapping[str, float] | None,
) -> dict[str, list[Model]]:
    """List the families that each mode may take: its `own`, or else the common ones.

    A name in `fix` that ends in no mode's label serves every mode that has such a parameter.
    """
    check_type("mode_family", own, Mapping | None, "a dict of modes and families")
    check_type("fix", fix, Mapping | None, "a dict of names and numbers")
    chosen = dict.fromkeys(labels, family)
    spelling = {label.casefold(): label for label in labels}
    for label, choice in (own or {}).items():
        if str(label).casefold() not in spelling:
            raise unknown("mode", label, labels)
        chosen[spelling[str(label).casefold()]] = choice
    choices = [get_families(choice) for choice in chosen.values()]
    known: list[dict[str, float]] = [{} for _ in labels]
    # A mode's own value comes last, and so takes the place of a common one.
    for name in sorted(fix or (), key=lambda name: _split(labels, name)[1] is not None):
        bare, named = _split(labels, name)
        modes = range(len(labels)) if named is None else [named]
        able = [mode for mode in modes if any(can_fix(one, bare) for one in choices[mode])]
        for mode in able or modes:
            known[mode][bare] = (fix or {})[name]
    return {label: fix_each(choices[mode], known[mode]) for mode, label in enumerate(labels)}


def one_family_each(choices: Mapping[str, list[Model]]) -> dict[str, Model]:
    """Return each mode's only family, for work that compares none."""
    for label, families in choices.items():
        if len(families) > 1:
            raise LifetestError(f"mode_family: give the mode '{label}' one family")
    return {label: families[0] for label, families in choices.items()}


def _split(labels: Sequence[str], name: str) -> tuple[str, int | None]:
    modes = [mode for mode, label in enumerate(labels) if name.endswith(suffix(label))]
    if not modes:
        return name, None
    mode = max(modes, key=lambda one: len(suffix(labels[one])))
    return name.removesuffix(suffix(labels[mode])), mode


class ModeNames:
    """Each mode's own notation, with its label after every name."""

    def __init__(
        self, modes: Modes, names: Iterable[str], letters: Mapping[str, str] | None
    ) -> None:
        self.modes, self.names = modes, list(dict.fromkeys(names))
        letters = {
            modes.split(name)[0]: meaning
            for name, meaning in (letters or {}).items()
            if meaning != "own"
        }
        self.parts = [
            family.notation(
                modes.of_mode(mode, dict.fromkeys(self.names)),
                letters if isinstance(family, Family) or family.stand_in else None,
            )
            for mode, family in enumerate(modes.families)
        ]
        self.meanings = {
            name + ending: meaning
            for part, label in zip(self.parts, modes.labels, strict=True)
            for name, meaning in part.meanings.items()
            for ending in (suffix(label), "")
            if meaning != "acceleration"
        }

    def values(self, parameters: Mapping[str, float]) -> tuple[float, ...]:
        found = []
        for mode, (part, label) in enumerate(zip(self.parts, self.modes.labels, strict=True)):
            with located(f"mode '{label}'"):
                found.append(part.values(self.modes.of_mode(mode, parameters)))
        return tuple(self.modes.by_row(found))

    def letters(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.meanings[name] for name in names if name in self.meanings}

    def distribution_function(self) -> str:
        functions = [part.distribution_function() for part in self.parts]
        if len(set(functions)) == 1:
            return f"for each mode, {functions[0]}"
        return "; ".join(
            f"for {label}, {text}" for label, text in zip(self.modes.labels, functions, strict=True)
        )

    def parameterisation(self) -> str:
        return f"Independent modes: {', '.join(self.modes.labels)}"
