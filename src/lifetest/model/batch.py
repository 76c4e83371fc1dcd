"""Many samples at once, in the form that the likelihood needs."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from lifetest.arrays import Array


class Kind(IntEnum):
    FAILED = 0
    CENSORED = 1
    LEFT = 2
    INTERVAL = 3


@dataclass(frozen=True)
class Term:
    """Observations of one kind in one group, as (observation, sample) arrays of log times.

    Samples of unequal length are padded with weight 0 and a time within the sample's range.
    """

    kind: Kind
    log_time: Array
    weight: Array
    log_end: Array | None = None  # where an interval ends
    group: int = 0
    # The smallest and largest real log time of each sample, if known without a search.
    extremes: tuple[Array, Array] | None = None

    @cached_property
    def total(self) -> Array:
        return self.weight.sum(axis=0)

    def take(self, samples: Array) -> "Term":
        ends = None if self.log_end is None else self.log_end.take(samples, axis=1)
        times, weights = self.log_time.take(samples, axis=1), self.weight.take(samples, axis=1)
        return Term(self.kind, times, weights, ends, self.group)

    def extreme(self, values: Array, largest: bool) -> Array:
        """The largest or smallest of `values` over the observations that are really there."""
        if self.extremes is not None:
            return self.extremes[largest]
        reduce, empty = (np.max, -np.inf) if largest else (np.min, np.inf)
        if len(values) == 1:
            return np.where(self.weight[0] != 0, values[0], empty)
        return reduce(values, axis=0, where=self.weight != 0, initial=empty)


@dataclass(frozen=True)
class Batch:
    """Samples of the same layout. One data set is a batch of one."""

    terms: tuple[Term, ...]
    size: int
    groups: int = 1

    def take(self, samples: Array) -> "Batch":
        return Batch(tuple(term.take(samples) for term in self.terms), len(samples), self.groups)

    def count(self, *kinds: Kind, group: int | None = None) -> Array:
        chosen = (t for t in self.terms if t.kind in kinds and group in (None, t.group))
        return sum((term.total for term in chosen), np.zeros(self.size))

    @staticmethod
    def of_groups(*batches: "Batch") -> "Batch":
        if len(batches) == 1:
            return batches[0]
        terms = [replace(term, group=g) for g, batch in enumerate(batches) for term in batch.terms]
        return Batch(tuple(terms), batches[0].size, len(batches))
