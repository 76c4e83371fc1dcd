"""Maximum likelihood under step stress or a stress relation, and any method for failure modes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lifetest.base.arrays import Array, invert_symmetric
from lifetest.estimation.estimates import Estimates, Status
from lifetest.estimation.general.mle import fit_likelihood
from lifetest.estimation.general.search import Found, search_from
from lifetest.estimation.loglik import log_likelihood_at
from lifetest.estimation.wrapped.twin import Twin, twin_of
from lifetest.model.batch import Batch, Kind
from lifetest.model.families import Family, Model
from lifetest.model.families.modes import Modes
from lifetest.model.families.steps import StepStress
from lifetest.model.families.stresses import Stresses
from lifetest.model.families.wrapper import Wrapper

Solver = Callable[[Batch, Model], Estimates]


@dataclass(frozen=True)
class WrappedEstimates(Estimates):
    """`parts` are the fits behind them, each with what to call it in a message."""

    parts: dict[str, Estimates]
    last: Array

    @property
    def rough_values(self) -> Array:
        return self.last

    def loglik(self, data_set: Batch) -> float:
        return float(log_likelihood_at(data_set, self.family, self.values)[0, 0])

    def counts(self) -> dict[str, Array]:
        each = [part.counts() for part in self.parts.values()]
        names = dict.fromkeys(name for counts in each for name in counts)
        found = {name: np.any([c[name] for c in each if name in c], axis=0) for name in names}
        settled = np.isin(self.status, [Status.NO_EARLY_FAILURES, Status.NO_LATE_FAILURES])
        return {name: which & ~settled for name, which in found.items()} | super().counts()

    def remarks(self) -> list[str]:
        return [name + text for name, part in self.parts.items() for text in part.remarks()]

    def warnings(self) -> list[str]:
        return [name + text for name, part in self.parts.items() for text in part.warnings()]

    def reason(self) -> str:
        failed = ((n, part) for n, part in self.parts.items() if part.status[0] == self.status[0])
        return next((name + part.reason() for name, part in failed), None) or super().reason()


def sides_status(batch: Batch) -> Array:
    """As in the literature, a step-stress fit needs a failure on each side of the change."""
    if batch.log_change is None:
        return np.zeros(batch.size, int)
    early, late = np.zeros((2, batch.size), bool)
    for term in (term for term in batch.terms if term.kind != Kind.CENSORED):
        before = (
            term.log_time < batch.log_change
            if term.kind == Kind.INTERVAL
            else term.log_time <= batch.log_change
        )
        end = term.log_time if term.log_end is None else term.log_end
        early |= ((term.weight > 0) & (before | (term.kind == Kind.LEFT))).any(axis=0)
        late |= ((term.weight > 0) & (end > batch.log_change)).any(axis=0)
    return np.select(
        [~early & ~late, ~early, ~late],
        [Status.NO_FAILURES, Status.NO_EARLY_FAILURES, Status.NO_LATE_FAILURES],
    )


@np.errstate(all="ignore")
def fit_steps(batch: Batch, family: StepStress) -> Estimates:
    twin, sides = twin_of(family), sides_status(batch)
    own = fit_likelihood(twin.likelihood(batch), sides)
    covariance = twin.covariance(own.values, own.covariance)
    last = twin.values(own.last)
    return WrappedEstimates(
        family, twin.values(own.values), covariance, own.status, {"": own}, last
    )


@np.errstate(all="ignore")
def fit_stresses(solve: Solver, batch: Batch, family: Stresses) -> Estimates:
    """From a fit to all the levels as one, with no acceleration and with some either way."""
    twin, terms = twin_of(family), tuple(replace(term, group=0) for term in batch.terms)
    pooled = solve(Batch(terms, batch.size), family.base)
    in_use = np.array(family.base.with_acceleration(pooled.rough_values, np.zeros(batch.size)))
    factors = [0] if isinstance(family.base, Family) else [0, 2, -2]
    starts = twin.own(in_use)[:, None].repeat(len(factors), axis=1)
    starts[-1] += np.array(factors)[:, None]
    found = search_from(twin.likelihood(batch), starts)
    status = np.where(np.isfinite(starts[0, 0]), found.status, pooled.status)
    return _searched(family, twin, found, status)


@np.errstate(all="ignore")
def fit_near(batch: Batch, family: Model, values: Array) -> Estimates:
    """For simulated tests: one search from the values behind each, in place of many starts. The
    family is a formula, or one under step stress or a stress relation."""
    size = len(values)
    twin = (
        twin_of(family)
        if isinstance(family, Wrapper)
        else Twin(family, np.eye(size), np.zeros(size, bool))
    )
    found = search_from(twin.likelihood(batch), twin.own(values)[:, None])
    counts = [
        batch.count(Kind.FAILED, Kind.LEFT, Kind.INTERVAL, group=g) for g in range(batch.groups)
    ]
    failed = (np.any if isinstance(family, Stresses) else np.all)(counts, axis=0)
    refused = np.where(failed, sides_status(batch), Status.NO_FAILURES)
    return _searched(family, twin, found, np.where(refused, refused, found.status))


def _searched(family: Model, twin: Twin, found: Found, status: Array) -> Estimates:
    point, blank = found.summit.point, np.where(status == Status.FITTED, 0, np.nan)
    covariance = twin.covariance(point, invert_symmetric(-found.summit.jet.hessian)) + blank
    values = twin.values(point)
    return _SearchedEstimates(family, values + blank, covariance, status, {}, values)


def fit_modes(solve: Solver, batch: Batch, family: Modes) -> Estimates:
    """The likelihood is a product over the modes. A built-in family's own solvers give several
    groups one shape."""
    if family.shared:
        parts, rows = {"": solve(batch, family.families[0])}, [family.group(0, 1)[1]]
    else:
        pairs = enumerate(zip(family.labels, family.families, strict=True))
        parts = {
            f"for mode '{label}', ": solve(batch.of_group(mode), own)
            for mode, (label, own) in pairs
        }
        rows = family.rows
    size, status = len(family.group(0, 1)[1]), np.zeros(batch.size, int)
    (values, last), covariance = np.zeros((2, size, batch.size)), np.zeros((size, size, batch.size))
    for part, own in zip(parts.values(), rows, strict=True):
        values[own], last[own], covariance[np.ix_(own, own)] = (
            part.values,
            part.rough_values,
            part.covariance,
        )
        status = np.where(status == Status.FITTED, part.status, status)
    blank = np.where(status == Status.FITTED, 0, np.nan)
    return WrappedEstimates(family, values + blank, covariance + blank, status, parts, last)


def separates(family: Modes) -> bool:
    """Whether `fit_modes` can hand it to a solver for one family."""
    return not family.shared or isinstance(family.families[0], Family)


@np.errstate(all="ignore")
def fit_shared(solve: Solver, batch: Batch, family: Modes) -> Estimates:
    """For a formula. The search starts from the modes' separate fits, with the shared parameters
    taken from each in turn, and from each one's fit for all."""
    apart = [
        solve(batch.of_group(mode), own).rough_values for mode, own in enumerate(family.families)
    ]
    starts = np.zeros((len(family.parameter_names), 2 * len(apart), batch.size))
    for index, leader in enumerate(apart):
        for rows, own in zip(family.rows, apart, strict=True):
            starts[rows, index], starts[rows, len(apart) + index] = own, leader
        starts[family.rows[index], index] = leader
    found = search_from(twin_of(family).likelihood(batch), starts)
    failed = np.all(
        [batch.count(Kind.FAILED, Kind.INTERVAL, Kind.LEFT, group=g) for g in range(batch.groups)],
        axis=0,
    )
    status, point = np.where(failed, found.status, Status.NO_FAILURES), found.summit.point
    blank = np.where(status == Status.FITTED, 0, np.nan)
    covariance = invert_symmetric(-found.summit.jet.hessian) + blank
    return _SearchedEstimates(family, point + blank, covariance, status, {}, point)


class _SearchedEstimates(WrappedEstimates):
    def counts(self) -> dict[str, Array]:
        return super().counts() | {"boundary": self.status == Status.BOUNDARY}

    def reason(self) -> str:
        return {
            Status.BOUNDARY: "no MLE exists: the likelihood keeps rising on a run to the boundary"
            + ", as when units failed at only one stress" * isinstance(self.family, Stresses),
            Status.NOT_CONVERGED: "no maximum was found: the search failed",
        }.get(self.status[0]) or super().reason()
