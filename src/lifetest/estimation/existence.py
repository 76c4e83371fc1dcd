"""Whether a maximum of the likelihood exists, decided from the data before optimising.

The log-likelihood is concave in (mu / sigma, 1 / sigma), so a maximum is missing only if the
likelihood keeps rising as mu goes to either infinity, or as sigma goes to zero or to infinity.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lifetest.arrays import Array, dot
from lifetest.model.batch import Batch, Kind
from lifetest.model.families import Family


class Status(IntEnum):
    FITTED = 0
    NO_FAILURES = 1
    ALL_LEFT_CENSORED = 2
    NO_SPREAD = 3
    NO_TREND = 4
    NOT_CONVERGED = 5


REASONS = {
    Status.NO_FAILURES: "no MLE exists: there are no failures, so the likelihood keeps rising "
    "with the scale",
    Status.ALL_LEFT_CENSORED: "no MLE exists: every unit is left-censored, so the likelihood "
    "keeps rising as the scale shrinks",
    Status.NO_SPREAD: "no finite MLE exists: no unit is known to outlive the earliest failure "
    "(as when the only failure is the largest time), so the likelihood keeps rising as sigma "
    "shrinks to 0",
    Status.NO_TREND: "no finite MLE exists: units found failed were inspected no later than those "
    "found working, so the likelihood keeps rising with sigma",
    Status.NOT_CONVERGED: "an MLE exists, but the iteration did not converge to it",
}


@dataclass(frozen=True)
class Span:
    """For each (group, sample): the earliest time by which a unit had failed, and the latest
    time that one is known to have reached. Both are logarithms."""

    first_failed: Array
    last_alive: Array

    @classmethod
    def of(cls, batch: Batch) -> "Span":
        first = np.full((batch.groups, batch.size), np.inf)
        last = -first
        for term in batch.terms:
            group = term.group
            if term.kind != Kind.CENSORED:
                ends = term.log_time if term.log_end is None else term.log_end
                first[group] = np.minimum(first[group], term.extreme(ends, largest=False))
            if term.kind != Kind.LEFT:
                last[group] = np.maximum(last[group], term.extreme(term.log_time, largest=True))
        return cls(first, last)


def existence(batch: Batch, family: Family, span: Span | None = None) -> Array:
    span = span or Span.of(batch)
    status = np.zeros(batch.size, np.int8)
    if not family.fixed_sigma:
        inspected_only = batch.count(Kind.FAILED, Kind.INTERVAL) == 0
        if inspected_only.any():
            status[inspected_only & ~_failures_come_later(batch, family)] = Status.NO_TREND
        status[(span.last_alive <= span.first_failed).all(axis=0)] = Status.NO_SPREAD
    status[(span.last_alive == -np.inf).any(axis=0)] = Status.ALL_LEFT_CENSORED
    status[(span.first_failed == np.inf).any(axis=0)] = Status.NO_FAILURES
    return status


@np.errstate(all="ignore")
def _failures_come_later(batch: Batch, family: Family) -> Array:
    """For pass/fail inspections: is the score for 1 / sigma positive at 1 / sigma = 0?"""
    score = np.zeros(batch.size)
    for group in range(batch.groups):
        failed, alive = (batch.count(kind, group=group) for kind in (Kind.LEFT, Kind.CENSORED))
        density = np.exp(family.log_pdf(family.quantile(failed / (failed + alive))))
        for term in batch.terms:
            if term.group == group and term.kind in (Kind.LEFT, Kind.CENSORED):
                signed = failed if term.kind == Kind.LEFT else -alive
                score += (failed + alive) * density * dot(term.weight, term.log_time) / signed
    return score > 1e-12
