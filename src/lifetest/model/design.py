"""A test design: how many units are at risk before each failure, and when to stop."""

import copy
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lifetest.base import limits
from lifetest.base.arrays import Array
from lifetest.base.typed_numbers import parse_counts
from lifetest.errors import LifetestError, check_number, check_type, whole_number
from lifetest.model.arguments import as_numbers
from lifetest.model.schemes.expression import Scheme, X
from lifetest.model.schemes.parser import parse_scheme

Rule = Scheme | str | float | None


class Design:
    """Generalized order statistics under a stopping rule.

    By default `units` are tested and none is withdrawn. Give at most one of:

    - `removals`: progressive Type-II censoring; so many survivors leave at each failure.
      The last removal ends the test, unless the scheme waits past that failure, as `max(X5, 2)`
      does with five removals: then those units stay on test.
    - `records`: a failed unit is replaced by one of the same age, so `units` stay at risk.
    - `gammas`: the number at risk before each failure, any positive values.
    - `left_censor`: failures before this time are only counted, and `X10` means the tenth
      failure after it.
    """

    def __init__(
        self,
        units: int | None = None,
        scheme: Rule = None,
        *,
        removals: Sequence[int] | str | None = None,
        records: bool = False,
        gammas: Sequence[float] | None = None,
        left_censor: float = 0.0,
    ) -> None:
        check_number("left_censor", left_censor)
        check_type("records", records, int | np.bool_, "True or False")
        if units is not None:
            check_number("units", units)
        if (removals is not None) + records + (gammas is not None) + bool(left_censor) > 1:
            raise LifetestError("give at most one of removals, records, gammas and left_censor")
        self.records, self.left_censor = records, float(left_censor)
        self._gammas = _removal_gammas(removals) if removals is not None else _checked(gammas)
        if self._gammas is not None:
            if units is not None and units != self._gammas[0]:
                raise LifetestError(
                    f"the removals or gammas start with {self._gammas[0]:g} units, not {units}"
                )
            self.units, self.size = float(self._gammas[0]), len(self._gammas)
        else:
            units = whole_number("units", units, 1)
            limits.check("units", units, limits.SAMPLE_UNITS)
            self.units, self.size = units, limits.SIMULATED_UNITS if records else units
        if records and scheme is None:
            raise LifetestError("a test with replacement never ends by itself: give a scheme")
        countable = None if records else self.size
        self.scheme = X(self.size) if scheme is None else parse_scheme(scheme, countable)
        self._keep_last_survivors()
        self.staircase = self.scheme.staircase(self.size)
        if not 0 <= self.left_censor < min(self.staircase.deadlines, default=np.inf):
            raise LifetestError(
                f"left_censor must be 0 or more and before every deadline, not {left_censor:g}"
            )

    def _keep_last_survivors(self) -> None:
        """Type-II progressive hybrid censoring: after an early last failure, nobody leaves."""
        self.scheme.check_fits(self.size)
        if self._gammas is None or self.size not in self.scheme.failure_numbers:
            return
        last = self._gammas[-1]
        if last <= 1 or self.scheme.staircase(self.size + 1).quotas[0] <= self.size:
            return
        if not self.withdraws_only:
            raise LifetestError(
                f"the scheme {self.scheme} can run past failure {self.size}, but the gammas do "
                "not say how many are at risk then"
            )
        limits.check("units that stay after the last removal", last - 1, limits.SIMULATED_UNITS)
        self._gammas = np.append(self._gammas, np.arange(last - 1, 0, -1))
        self.size = len(self._gammas)

    @property
    def ordinary(self) -> bool:
        """Plain order statistics: the number at risk falls by one at each failure."""
        return self._gammas is None and not self.records

    @cached_property
    def withdraws_only(self) -> bool:
        """Whether the number at risk counts real units that leave and never come back."""
        if self._gammas is None:
            return not self.records
        drops = -np.diff(self._gammas, append=0)
        return bool(np.all((drops >= 1) & (drops == np.round(drops))))

    def at_risk(self, failures: Array | int) -> Array:
        """gamma_{d+1}: the number at risk after d failures, and 0 after the last."""
        done = np.asarray(failures)
        if self._gammas is not None:
            return np.append(self._gammas, 0.0)[done]
        return np.where(done < self.size, self.units - (0 if self.records else done), 0.0)

    def with_scheme(self, scheme: Scheme) -> "Design":
        other = copy.copy(self)
        other.scheme, other.staircase = scheme, scheme.staircase(self.size)
        return other

    def content(self) -> list[object]:
        """Everything that decides the data, whichever way the design was spelled."""
        gammas = None if self._gammas is None else self._gammas.tolist()
        rule = self.staircase
        return [self.units, gammas, self.records, self.left_censor, rule.deadlines, rule.quotas]

    def __repr__(self) -> str:
        return f"Design(units={self.units:g}, scheme='{self.scheme}')"


def _removal_gammas(removals: Sequence[int] | str) -> Array:
    counts = as_numbers(
        "removals", parse_counts(removals) if isinstance(removals, str) else removals
    )
    if (
        counts.ndim != 1
        or counts.size == 0
        or not np.all(np.isfinite(counts) & (counts >= 0) & (counts == np.round(counts)))
    ):
        raise LifetestError("removals must be whole numbers from 0, one for each failure")
    return np.cumsum(counts[::-1] + 1)[::-1]


def _checked(gammas: Sequence[float] | None) -> Array | None:
    if gammas is None:
        return None
    values = as_numbers("gammas", gammas)
    if values.ndim != 1 or values.size == 0 or not np.all((values > 0) & np.isfinite(values)):
        raise LifetestError("gammas must be positive numbers, one for each failure")
    return values
