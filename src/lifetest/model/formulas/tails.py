"""Take a far tail from the density, where the distribution function as written loses it.

In (a^G - 1)/(a - 1) or sin(pi/2 G), nothing is left of 1 - F once G rounds to 1, and no identity
serves all such forms. Their densities are products, which keep their digits. So where a tail holds
less than `FAR` of the lives, and the formula is found to lose it, it is the density's integral.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Any, ClassVar

import numpy as np
import sympy
from sympy import Expr, exp

from lifetest.base.arrays import Array
from lifetest.model.formulas.functions import Bundled, ByHalves, Log1p
from lifetest.model.formulas.jets import Differentiable
from lifetest.model.formulas.program import derivative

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
_PROBES = np.sinh(np.linspace(-7, 7, 71))[:, None]


@dataclass(frozen=True)
class Tail:
    """One tail of a density. Places are log times or, if lives end at `high`, logits."""

    log_pdf: Differentiable
    high: float
    side: int

    def _log_time(self, place: Array) -> tuple[Array, Array]:
        """Return the log time at a place, and the log of its slope there."""
        if math.isinf(self.high):
            return place, np.zeros(place.shape)
        return math.log(self.high) - np.logaddexp(0, -place), -np.logaddexp(0, place)

    def _decay(self, log_time: Array, values: Array) -> tuple[Array, Array, Array]:
        """Return the place, the log of its density, and the rate at which that falls outwards."""
        below = log_time - math.log(self.high)
        place = log_time if math.isinf(self.high) else below - np.log(-np.expm1(below))
        log_density, _, by_time = self.log_pdf.slopes(log_time, values)
        log_slope = self._log_time(place)[1]
        rise = (by_time + 1) * np.exp(log_slope) + np.expm1(log_slope)
        return place, log_density + log_time + log_slope, -self.side * rise

    def _share_as_written(self, log_sf: Array) -> Array:
        return np.exp(log_sf) if self.side == UPPER else -np.expm1(log_sf)

    @np.errstate(all="ignore")
    def is_lost_by(self, log_sf: Differentiable, values: Array) -> bool:
        """Tell whether the formula misses the integral anywhere far out in this tail."""
        log_time, *own = np.broadcast_arrays(self._log_time(_PROBES)[0], *values)
        written = self._share_as_written(log_sf(log_time, own))
        log_share = self(0, np.full(written.shape, np.nan), log_time, *own)[()]
        is_right = np.abs(np.log(written) - log_share) < _LEAST_LOSS
        return bool(((log_share > -600) & ~(written > FAR) & ~is_right).any())

    @np.errstate(all="ignore")
    def __call__(self, order: int, log_sf: Array, *inputs: Array) -> dict[tuple[int, ...], Array]:
        """Return the log of the tail's probability, and its derivatives by the parameters up to
        `order`. They are NaN where the formula's own `log_sf` serves, or the integral fails."""
        written, *arrays = np.broadcast_arrays(self._share_as_written(log_sf), *inputs)
        far = ~(written > FAR)
        rows = range(len(arrays) - 1)
        keys = [by for n in range(order + 1) for by in combinations_with_replacement(rows, n)]
        found = {by: np.full(far.shape, np.nan) for by in keys}
        if far.any():
            log_time, *values = (one[far] for one in arrays)
            for by, own in self._integrals(order, written[far], log_time, np.array(values)).items():
                found[by][far] = own
        return found

    def _integrals(
        self, order: int, written: Array, start: Array, values: Array
    ) -> dict[tuple[int, ...], Array]:
        place, at_start, rate = self._decay(start, values)
        is_steep = at_start < _STEEP
        offsets = np.where(is_steep, 0, self.side * _NODES / rate)
        log_time, log_slope = self._log_time(place + offsets)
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
    """A Tail as a SymPy function, of the formula's own log survival, log time and the values."""

    bundle: ClassVar[Tail]

    def fdiff(self, argindex: int = 1) -> Expr:
        original: Any = type(self).__base__ if self.by else type(self)
        if argindex == 1:  # that argument only says where the integral is needed
            return sympy.S.Zero
        if argindex > 2:
            return _partial(original, tuple(sorted([*self.by, argindex - 3])))(*self.args)
        tail, written = self.bundle, sympy.Dummy(real=True)
        log_time, *values = tail.log_pdf.inputs
        log_share = original(written, log_time, *values)
        slope = -tail.side * exp(tail.log_pdf.expression + log_time - log_share)
        for row in self.by:
            slope = derivative(slope, values[row])
        return slope.xreplace(dict(zip([written, log_time, *values], self.args, strict=True)))


@cache
def _partial(original: Any, by: tuple[int, ...]) -> Any:
    return type(f"{original.__name__}_{''.join(map(str, by))}", (original,), {"by": by})


def with_tail(log_sf: Expr, as_written: Expr, tail: Tail) -> Expr:
    """Return a log survival that takes this tail from the density."""
    name = "LogUpperTail" if tail.side == UPPER else "LogLowerTail"
    log_share = type(name, (LogTail,), {"bundle": tail})(as_written, *tail.log_pdf.inputs)
    return ByHalves(log_share, log_share if tail.side == UPPER else Log1p(-exp(log_share)), log_sf)


def without_tails(part: Expr) -> Expr:
    """Undo `with_tail`."""
    return part.replace(
        lambda one: isinstance(one, ByHalves) and isinstance(one.args[0], LogTail),
        lambda one: one.args[2],
    )
