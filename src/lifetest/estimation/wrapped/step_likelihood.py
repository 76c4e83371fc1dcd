"""The step-stress likelihood with its derivatives, by the chain rule on the family's own."""

from typing import TYPE_CHECKING, Any, cast

import numpy as np

from lifetest.base.arrays import Array, Jet
from lifetest.estimation.general.likelihood import GeneralLikelihood, weighted_total
from lifetest.model.batch import Kind, Term
from lifetest.model.families.steps import EXPOSURE, HAZARD, VARIABLE, StepStress

if TYPE_CHECKING:
    from lifetest.model.formulas.family import FormulaFamily
    from lifetest.model.formulas.jets import Differentiable


def _variable(value: Array, row: int, size: int, slope: Any = 1.0) -> Jet:
    gradient = np.zeros((size, *value.shape))
    gradient[row] = slope
    return Jet(value, gradient, np.zeros((size, size, *[1] * value.ndim)))


def _outer(left: Array, right: Array) -> Array:
    return left[:, None] * right


def _chained(jet: Jet, value: Array, slope: Array, bend: Array) -> Jet:
    hessian = slope * jet.hessian + bend * _outer(jet.gradient, jet.gradient)
    return Jet(value, slope * jet.gradient, hessian)


def _exp(jet: Jet) -> Jet:
    return _chained(jet, *[np.exp(jet.value)] * 3)


def _sum(left: Jet, right: Jet, sign: float = 1.0) -> Jet:
    return Jet(*(a + sign * b for a, b in zip(left, right, strict=True)))


def _product(left: Jet, right: Jet) -> Jet:
    mixed = _outer(left.gradient, right.gradient)
    hessian = left.value * right.hessian + right.value * left.hessian + mixed + mixed.swapaxes(0, 1)
    return Jet(
        left.value * right.value, left.value * right.gradient + right.value * left.gradient, hessian
    )


def _where(chosen: Array, jet: Jet, constant: Any) -> Jet:
    return Jet(
        np.where(chosen, jet.value, constant), *(np.where(chosen, part, 0) for part in jet[1:])
    )


def _at_age(function: "Differentiable", log_age: Jet, values: Array) -> Jet:
    """The family's function of a log time that itself depends on the variables."""
    size, own = len(values), function.jet(log_age.value, values, by_time=True)
    jet = _chained(log_age, own.value, own.gradient[-1], own.hessian[-1, -1])
    jet.gradient[:size] += own.gradient[:size]
    jet.hessian[:size, :size] += own.hessian[:size, :size]
    mixed = _outer(own.hessian[:size, -1], log_age.gradient)
    jet.hessian[:size] += mixed
    jet.hessian[:, :size] += mixed.swapaxes(0, 1)
    return jet


def _tampered(
    base: "FormulaFamily", kind: Kind, log_time: Array, log_start: Array, values: Array
) -> Jet:
    """The commonest case, several times as fast: the age rests on the factor alone."""
    later, start = log_start > -np.inf, np.exp(log_start)
    log_factor = np.where(later, values[-1], 0)
    stressed = np.exp(log_factor) * (np.exp(log_time) - start)
    function = base.log_pdf if kind == Kind.FAILED else base.log_sf
    value, gradient, hessian = function.jet(np.log(start + stressed), values[:-1], by_time=True)
    slope = later * stressed / (start + stressed)  # of the log age, in the log factor
    hessian[-1] *= slope
    hessian[:, -1] *= slope
    gradient[-1] *= slope
    hessian[-1, -1] += gradient[-1] * (1 - slope)
    if kind == Kind.FAILED:
        value += log_factor
        gradient[-1] += later
    return Jet(value, gradient, hessian)


class StepLikelihood(GeneralLikelihood):
    """The variables are the family's values, the log factor, and perhaps the log time."""

    def hazard_by(self, group: int, log_time: Array, values: Array) -> Array:
        return self.family.cumulative_hazard(log_time, [*values, self.batch.log_change])

    def log_density(self, group: int, log_time: Array, values: Array) -> Array:
        return self.family.log_density(log_time, [*values, self.batch.log_change])

    def _of_term(self, family: "FormulaFamily", term: Term, values: Array) -> Jet:
        if term.kind <= Kind.CENSORED:
            return weighted_total(term.weight, self.at(term.kind, term.log_time, values))
        return super()._of_term(family, term, values)

    def _survival(self, family: "FormulaFamily", log_time: Array, values: Array) -> Jet:
        return self.at(Kind.CENSORED, log_time, values)

    def at(self, kind: Kind, log_time: Array, values: Array, by_time: bool = False) -> Jet:
        model = cast(StepStress, self.family)
        base, own, size = cast("FormulaFamily", model.base), values[:-1], len(values) + by_time
        assert self.batch.log_change is not None
        later = log_time > self.batch.log_change
        log_change = np.where(
            later.any(axis=0) if later.ndim > 1 else later, self.batch.log_change, 0
        )
        log_change = log_change.reshape(*[1] * (later.ndim - 1), -1)
        if model.law == VARIABLE and not by_time:
            return _tampered(base, kind, log_time, np.where(later, log_change, -np.inf), values)
        log_factor = _variable(np.where(later, values[-1], 0), len(own), size, later)
        factor, time = _exp(log_factor), _exp(_variable(log_time + 0 * later, -1, size, by_time))
        # Before the change there is no stress, so any start gives the age that the time is.
        start = np.where(later, np.exp(log_change), 0)
        age = time._replace(value=time.value - start)
        if model.law == VARIABLE:
            age = _product(factor, age)
        else:
            reached = _at_age(base.log_sf, _variable(log_change, 0, size, 0), own)
        if model.law == EXPOSURE:
            age = _sum(
                age, _where(later, _exp(self._equivalent_age(base, reached, values, size)), 0)
            )
        else:
            age = age._replace(value=age.value + start)
        log_age = _chained(age, np.log(age.value), 1 / age.value, -(age.value**-2))
        jet = _at_age(base.log_pdf if kind == Kind.FAILED else base.log_sf, log_age, own)
        if model.law != VARIABLE:
            log_sf = _at_age(base.log_sf, log_age, own) if kind == Kind.FAILED else jet
            log_sf = _sum(log_sf, _where(later, reached, 0), -1) if model.law == HAZARD else log_sf
            jet = _sum(jet, _product(factor._replace(value=factor.value - 1), log_sf))
        return _sum(jet, log_factor) if kind == Kind.FAILED else jet

    def _equivalent_age(self, base: "FormulaFamily", reached: Jet, values: Array, size: int) -> Jet:
        """Its logarithm. Two Newton steps on jets give an implicit function's two derivatives."""
        slowed = _exp(_variable(0 * reached.value - values[-1], len(values) - 1, size, -1))
        goal, own = _product(slowed, reached), values[:-1]
        log_age = _variable(base.log_time_at(-goal.value, own), 0, size, 0)
        rate = base.hazard_rate(log_age.value, own)
        for _ in range(2):
            miss = _sum(_at_age(base.log_sf, log_age, own), goal, -1)
            log_age = Jet(
                log_age.value,
                log_age.gradient + miss.gradient / rate,
                log_age.hessian + miss.hessian / rate,
            )
        return log_age
