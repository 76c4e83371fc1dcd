"""Times recorded so coarsely that failures tie, and how to round replayed tests alike.

The grid is read off the data, so it may be whole months, two significant digits or a list of
inspection times.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import minimum_filter1d

from lifetest.arrays import Array
from lifetest.model.batch import Batch, Kind
from lifetest.model.sample import Sample
from lifetest.model.statuses import STATUSES

# Rounding adds half a cell's probability to the K-S distance. In units of 1 / sqrt(n), where the
# 5% point is near 0.9, this much would raise the test's size by about a fifth.
_HARMLESS = 0.025


@dataclass(frozen=True)
class Rounding:
    """A true time in (lower, upper] is recorded as the value. Others are left as they are."""

    values: Array
    lower: Array
    upper: Array

    def apply(self, batch: Batch) -> Batch:
        with np.errstate(divide="ignore"):
            values, lower, upper = np.log([self.values, self.lower, self.upper])
        terms = []
        for term in batch.terms:
            cell = np.minimum(np.searchsorted(upper, term.log_time - 1e-12), len(values) - 1)
            inside = (lower[cell] < term.log_time) & (term.log_time - 1e-12 <= upper[cell])
            rounded = np.where(inside & (term.kind != Kind.LEFT), values[cell], term.log_time)
            terms.append(replace(term, log_time=rounded, extremes=None))
        return replace(batch, terms=tuple(terms))

    def undo(self, sample: Sample) -> Sample:
        """The sample with each failure known only to lie in its cell."""
        failed = (sample.kind == Kind.FAILED) & (sample.count > 0)
        cell = np.minimum(np.searchsorted(self.values, sample.time), len(self.values) - 1)
        unrounded = Sample(
            np.where(failed, self.lower[cell], sample.time),
            np.array(STATUSES)[np.where(failed, Kind.INTERVAL, sample.kind)],
            end=self.upper[cell],
        )
        unrounded.count = sample.count  # as they are: records have negative ones
        return unrounded


def roundings(sample: Sample) -> list[Rounding]:
    """To the nearest recorded time, and up to the next; none if ties are too rare to matter."""
    failed = (sample.kind == Kind.FAILED) & (sample.count > 0)
    values, which = np.unique(sample.time[failed], return_inverse=True)
    counts = np.bincount(which, sample.count[failed])
    if len(values) < 2:
        return []
    cell_probability = counts @ (counts - 1) / (counts.sum() - 1) / sample.units
    if cell_probability / 2 * np.sqrt(sample.units) < _HARMLESS:
        return []
    # Between two heavy ties no time can have been recordable; elsewhere some may be unused.
    gaps = np.diff(values)
    steps = np.where(np.minimum(counts[:-1], counts[1:]) > 2, gaps, minimum_filter1d(gaps, 5))
    below, above = np.append(steps[0], steps), np.append(steps, steps[-1])
    from_zero = values < 1.5 * below  # a failure is never recorded as 0
    from_zero[1:] = False
    return [
        Rounding(
            values, np.where(from_zero, 0, values - share * below), values + (1 - share) * above
        )
        for share in (0.5, 1)
    ]
