"""Take a far tail from the density, where the distribution function as written loses it.

In (a^G - 1)/(a - 1) or sin(pi/2 G), nothing is left of 1 - F once G rounds to 1, and no identity
serves all such forms. Their densities are products, which keep their digits. So where a tail holds
less than `FAR` of the lives, and the formula is found to lose it, it is the density's integral.
The same serves a part that vanishes in a tail, such as G in G^a, with its own derivative.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, count
from typing import Any, ClassVar

import numpy as np
import sympy
from sympy import Expr, exp, log

from lifetest.base.arrays import Array
from lifetest.model.formulas.functions import Bundled, ByHalves, Expm1, Log1p, partial_of
from lifetest.model.formulas.jets import Differentiable
from lifetest.model.formulas.logs import Rewriter
from lifetest.model.formulas.program import derivative, holds

FAR = 1e-4  # here a formula that cancels still has 12 digits
LOWER, UPPER = -1, 1

# A double-exponential rule for an integrand that decays about as exp(-x), from x = 0.
_EVEN = np.arange(-3.25, 4.3, 0.25)[:, None]
_NODES = np.exp(_EVEN - np.exp(-_EVEN))
_LOG_WEIGHTS = np.log(0.25 * _NODES * (1 + np.exp(-_EVEN)))
# Halving its step squares the error, so an integral is good if every other node gives this much.
_COARSE_ERROR = 1e-4
# Below this log density the nodes round to one time, and the decay is exponential to 8 digits.
_STEEP = -1e8
_MOST_DISAGREEMENT = 1e-7  # with the formula; more means mass that the rule cannot see
_NOISE = 1e-13
_LEAST_LOSS = 1e-5  # relative
_NUMBERS = count()  # SymPy orders functions by their names
_PROBES = np.sinh(np.linspace(-7, 7, 71))[:, None]


def _log_time(place: Array, high: float) -> tuple[Array, Array]:
    """Return the log time at a place, and the log of its slope there."""
    if math.isinf(high):
        return place, np.zeros(place.shape)
    return math.log(high) - np.logaddexp(0, -place), -np.logaddexp(0, place)


@dataclass(frozen=True)
class Tail:
    """One tail of a density. Places are log times or, if lives end at `high`, logits."""

    log_pdf: Differentiable
    high: float
    side: int

    def _decay(self, log_time: Array, values: Array) -> tuple[Array, Array, Array]:
        """Return the place, the log of its density, and the rate at which that falls outwards."""
        below = log_time - math.log(self.high)
        place = log_time if math.isinf(self.high) else below - np.log(-np.expm1(below))
        log_density, _, by_time = self.log_pdf.slopes(log_time, values)
        log_slope = _log_time(place, self.high)[1]
        rise = (by_time + 1) * np.exp(log_slope) + np.expm1(log_slope)
        return place, log_density + log_time + log_slope, -self.side * rise

    @np.errstate(all="ignore")
    def is_lost_by(self, as_written: Expr, values: Array) -> bool:
        """Tell whether this log of the tail's share misses the integral anywhere far out."""
        log_time, *own = np.broadcast_arrays(_log_time(_PROBES, self.high)[0], *values)
        written = Differentiable(as_written, self.log_pdf.inputs)(log_time, own)
        log_share = self(0, np.where(written > math.log(FAR), written, np.nan), log_time, *own)[()]
        return bool(((log_share > -600) & ~(np.abs(written - log_share) < _LEAST_LOSS)).any())

    @np.errstate(all="ignore")
    def __call__(self, order: int, written: Array, *inputs: Array) -> dict[tuple[int, ...], Array]:
        """Return the log of the tail's share, and its derivatives by the parameters up to `order`.
        They are NaN where its log as `written` serves, or the integral fails."""
        share, *arrays = np.broadcast_arrays(np.exp(written), *inputs)
        far = ~(share > FAR)
        rows = range(len(arrays) - 1)
        keys = [by for n in range(order + 1) for by in combinations_with_replacement(rows, n)]
        found = {by: np.full(far.shape, np.nan) for by in keys}
        if far.any():
            log_time, *values = (one[far] for one in arrays)
            for by, own in self._integrals(order, share[far], log_time, np.array(values)).items():
                found[by][far] = own
        return found

    def _integrals(
        self, order: int, written: Array, start: Array, values: Array
    ) -> dict[tuple[int, ...], Array]:
        place, at_start, rate = self._decay(start, values)
        is_steep = at_start < _STEEP
        offsets = np.where(is_steep, 0, self.side * _NODES / rate)
        log_time, log_slope = _log_time(place + offsets, self.high)
        log_density, *derivatives = self.log_pdf.outputs(order, log_time, values)
        fall = np.where(is_steep, -_NODES, log_density + log_time + log_slope - at_start)
        weights = np.nan_to_num(np.exp(fall + _LOG_WEIGHTS), nan=0.0)
        total = weights.sum(axis=0)
        weights /= total
        value = at_start + np.log(total / rate)
        is_good = (np.abs(2 * weights[::2].sum(axis=0) - 1) < _COARSE_ERROR) & (weights[-1] < 1e-12)
        is_good &= (value < math.log(2 * FAR)) & ~(
            abs(np.exp(value) - written) > _MOST_DISAGREEMENT
        )
        # Where even the density has few digits left, it is a better guess than the formula's noise.
        is_beyond = ~(at_start > _STEEP) & (written < _NOISE)
        guess = np.where(np.isnan(at_start), -np.inf, at_start)
        found: dict[tuple[int, ...], Array] = {
            (): np.select([is_good, is_beyond], [value, guess], np.nan)
        }

        def mean(terms: Array) -> Array:
            return np.where(weights > 0, weights * terms, 0).sum(axis=0)

        scores, curvatures = derivatives[: len(values)], derivatives[len(values) :]
        found |= {(row,): mean(score) for row, score in enumerate(scores)}
        pairs = combinations_with_replacement(range(len(values)), 2)
        for (i, j), curvature in zip(pairs, curvatures, strict=False):
            found[i, j] = mean(curvature + (scores[i] - found[i,]) * (scores[j] - found[j,]))
        return found


class LogTail(Bundled):
    """A Tail as a SymPy function, of its log as written, log time and the values."""

    bundle: ClassVar[Tail]
    is_of_a_part: ClassVar[bool]  # of the formula, rather than of the whole distribution

    def fdiff(self, argindex: int = 1) -> Expr:
        original: Any = type(self).__base__ if self.by else type(self)
        if argindex == 1:  # that argument only says where the integral is needed
            return sympy.S.Zero
        if argindex > 2:
            return partial_of(original, tuple(sorted([*self.by, argindex - 3])))(*self.args)
        tail, written = self.bundle, sympy.Dummy(real=True)
        log_time, *values = tail.log_pdf.inputs
        log_share = original(written, log_time, *values)
        slope = -tail.side * exp(tail.log_pdf.expression + log_time - log_share)
        for row in self.by:
            slope = derivative(slope, values[row])
        return slope.xreplace(dict(zip([written, log_time, *values], self.args, strict=True)))


@dataclass(frozen=True)
class TailMender:
    """This finds the tails that a formula loses, by trying it at some `values`."""

    inputs: Sequence[Expr]  # log time, and then the parameters' coordinates
    values: Array
    high: float
    sides: Sequence[int]

    def _integral(self, log_pdf: Expr, side: int, as_written: Expr, of_a_part: bool) -> Expr | None:
        tail = Tail(Differentiable(log_pdf, self.inputs), self.high, side)
        if not tail.is_lost_by(as_written, self.values):
            return None
        members = {"bundle": tail, "is_of_a_part": of_a_part}
        return type(f"LogTail{next(_NUMBERS)}", (LogTail,), members)(as_written, *self.inputs)

    def mend_parts(self, formula: Expr, time: Expr, rewriter: Rewriter) -> None:
        """Tell the rewriter the logs of the differences within a formula that lose a tail."""
        for part in _sensitive_sums(formula, time):
            if rewriter.signed(part) or not (sign := self._sign_of(rewriter.value(part))):
                continue
            as_written = mended = rewriter.log(sign * part)
            for side in self.sides:
                log_slope = rewriter.log_density(-side * sign * derivative(part, time))
                if (integral := self._integral(log_slope, side, as_written, True)) is not None:
                    mended = ByHalves(integral, integral, mended)
            if mended != as_written:
                rewriter.learn(part, (sign, mended))

    def _sign_of(self, value: Expr) -> int:
        """Return the sign of a part that keeps one and comes near 0 somewhere, and otherwise 0."""
        log_time = _log_time(_PROBES, self.high)[0]
        found = Differentiable(value, self.inputs)(log_time, self.values)
        if not (np.abs(found) < FAR).any():
            return 0
        return int((found > _MOST_DISAGREEMENT).any()) - int((found < -_MOST_DISAGREEMENT).any())

    def mended_survival(self, log_sf: Expr, log_pdf: Expr) -> Expr:
        """Return the log survival, with any tail that it loses taken from the density."""
        mended = log_sf
        for side in self.sides:
            as_written = log_sf if side == UPPER else log(-Expm1(log_sf), evaluate=False)
            if (integral := self._integral(log_pdf, side, as_written, False)) is not None:
                own = integral if side == UPPER else Log1p(-exp(integral))
                mended = ByHalves(integral, own, mended)
        return mended


def _sensitive_sums(part: Expr, time: Expr, is_sensitive: bool = False) -> list[Expr]:
    """List, from the inside out, the sums in time whose relative error a power or log passes on."""
    if not holds(part, time):
        return []
    passes_on = part.is_Pow or isinstance(part, log) or (is_sensitive and part.is_Mul)
    inner = [found for one in part.args for found in _sensitive_sums(one, time, passes_on)]
    return list(dict.fromkeys([*inner, part] if is_sensitive and part.is_Add else inner))


def without_tails(log_sf: Expr) -> Expr:
    """Undo `mended_survival`, which changes only far tails. A part's tail may reach the middle."""

    def is_mended(part: Expr) -> bool:
        first = part.args[0] if isinstance(part, ByHalves) else None
        return isinstance(first, LogTail) and not first.is_of_a_part

    return log_sf.replace(is_mended, lambda part: part.args[2])
