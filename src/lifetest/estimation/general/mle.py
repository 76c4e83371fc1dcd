"""Maximum likelihood for a formula family, and what the likelihood does where it has no maximum."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from lifetest.base.arrays import Array, invert_symmetric
from lifetest.errors import LifetestError
from lifetest.estimation.estimates import Estimates, Status
from lifetest.estimation.general.likelihood import GeneralLikelihood
from lifetest.estimation.general.search import Found, search
from lifetest.estimation.location_scale.existence import Span
from lifetest.model.batch import Batch, Kind
from lifetest.model.formulas.parameter import Parameter

if TYPE_CHECKING:
    from lifetest.model.formulas.family import FormulaFamily


@dataclass(frozen=True)
class GeneralEstimates(Estimates):
    family: "FormulaFamily"
    # Where the best search ended, even with no maximum: its height, and how far it had come.
    height: Array
    travel: Array
    local: Array | None = None  # the values at a data set's best local maximum

    def loglik(self, data_set: Batch) -> float:
        return float(self.height[0])

    def reason(self) -> str:
        if self.status[0] == Status.NOT_CONVERGED:
            return "no maximum was found: the search failed, so an MLE may or may not exist"
        if self.status[0] == Status.BOUNDARY:
            return (
                "no MLE exists: the likelihood keeps rising on a run to the boundary "
                f"({self._heading()}), where its logarithm nears {self.height[0]:.4f}"
                + self._lower()
            )
        if self.status[0] == Status.UNBOUNDED:
            return f"no MLE exists: the likelihood is unbounded ({self._heading()})"
        return super().reason()

    @property
    def _names(self) -> tuple[Parameter, ...]:
        return self.family.group(len(self.values) - len(self.family.parameters), 2)[0].parameters

    def _lower(self) -> str:
        if self.local is None:
            return ""
        pairs = zip(self._names, self.family.reported(self.local[:, 0])[0], strict=True)
        return "; a lower, local maximum has " + ", ".join(f"{p.name} = {v:.6g}" for p, v in pairs)

    def _heading(self) -> str:
        family, travel, parts = self.family, self.travel[:, 0], []
        for row, one in enumerate(self._names):
            if abs(travel[row]) >= 0.25 * np.abs(travel).max():
                end = f"{one.high if travel[row] > 0 else one.low:g}".replace("inf", "infinity")
                nears = row == family.threshold and travel[row] > 0
                parts.append(f"{one.name} to {'the first failure' if nears else end}")
        return ", ".join(parts)


@np.errstate(all="ignore")
def fit_general(batch: Batch, family: "FormulaFamily") -> GeneralEstimates:
    _check_support(batch, family)
    likelihood, span = GeneralLikelihood.of(batch, family), Span.of(batch)
    status, shape = _hopeless(batch, span, likelihood.size), (likelihood.size, batch.size)
    values, travel, height = np.full(shape, np.nan), np.zeros(shape), np.full(batch.size, np.nan)
    covariance = np.full((likelihood.size, *shape), np.nan)
    local = None
    if len(some := np.flatnonzero(status == Status.FITTED)):
        own = likelihood if len(some) == batch.size else likelihood.take(some)
        found = search(own)
        if batch.is_data_set:
            found = _polished(own, found)
            local = None if found.local is None else own.values(found.local)
        status[some], height[some], travel[:, some] = (
            found.status,
            found.summit.jet.value,
            found.travel,
        )
        values[:, some], covariance[:, :, some] = _estimates(own, found)
    if likelihood.size > 1:
        # With nothing known to outlive the first failure, a family can close in on that time.
        tight = (span.last_alive <= span.first_failed).all(axis=0) & (
            status == Status.NOT_CONVERGED
        )
        exact = batch.count(Kind.FAILED) > 0
        status = np.where(tight, np.where(exact, Status.UNBOUNDED, Status.BOUNDARY), status)
    estimates = GeneralEstimates(family, values, covariance, status, height, travel, local)
    blank = np.where(estimates.fitted, 0, np.nan)
    return replace(estimates, values=values + blank, covariance=covariance + blank)


def _check_support(batch: Batch, family: "FormulaFamily") -> None:
    low, high = family.definition.support
    if batch.is_data_set and (low, high) != (0, np.inf):
        span = Span.of(batch)
        if span.first_failed.min() <= np.log(low) or span.last_alive.max() >= np.log(high):
            raise LifetestError(
                f"the {family.name} family has lives strictly between {low:g} and {high:g}, "
                "but the data do not"
            )


def _hopeless(batch: Batch, span: Span, size: int) -> Array:
    """What the data alone rule out, whatever the family."""
    status = np.zeros(batch.size, np.int8)
    if batch.is_data_set and not batch.count(Kind.FAILED)[0]:
        ends = [(t.group, end) for t in batch.terms for end in (t.time, t.end) if end is not None]
        times = {(group, time) for group, end in ends for time in np.unique(end)[:size].tolist()}
        status[:] = Status.FLAT if len(times) < size else Status.FITTED
    status[(span.last_alive == -np.inf).any(axis=0)] = Status.ALL_LEFT_CENSORED
    status[(span.first_failed == np.inf).any(axis=0)] = Status.NO_FAILURES
    return status


def _polished(likelihood: GeneralLikelihood, found: Found) -> Found:
    """With the derivatives at the estimate itself."""
    if found.status[0] != Status.FITTED:
        return found
    return replace(found, summit=replace(found.summit, jet=likelihood.jet(found.summit.point)))


def _estimates(likelihood: GeneralLikelihood, found: Found) -> tuple[Array, Array]:
    point, jet = found.summit.point, found.summit.jet
    values, slopes, information = likelihood.values(point), likelihood.slopes(point), -jet.hessian
    if (row := likelihood.family.threshold) is not None:
        # At the first failure, its error is exponential, with the log-likelihood's slope as rate.
        at = found.status == Status.AT_THRESHOLD
        information[row, :, at], information[:, row, at] = 0, 0
        information[row, row, at] = jet.gradient[row, at] ** 2
        values[row, at] = likelihood.first_failure[at]
    return values, invert_symmetric(information) * slopes[:, None] * slopes
