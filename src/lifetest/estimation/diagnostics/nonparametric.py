"""Estimates of the distribution function that assume no family, for plots."""

from dataclasses import dataclass

import numpy as np

from lifetest.base.arrays import Array
from lifetest.model.batch import Kind
from lifetest.model.sample import Sample


@dataclass(frozen=True)
class StepCurve:
    name: str
    time: Array
    cdf: Array

    @property
    def plotting_positions(self) -> Array:
        """The middle of each jump, which stays below 1. Inspections give the top instead."""
        if self.name == "Turnbull":
            return self.cdf
        return (self.cdf + np.append(0.0, self.cdf[:-1])) / 2


def step_curve(sample: Sample) -> StepCurve:
    if sample.total(Kind.LEFT, Kind.INTERVAL):
        return _turnbull(sample)
    if sample.design is not None and not sample.design.withdraws_only:
        times = sample.failure_times()
        hazard = np.cumsum(1 / sample.design.at_risk(np.arange(len(times))))
        return StepCurve("Nelson-Aalen", times, -np.expm1(-hazard))
    from statsmodels.duration.survfunc import SurvfuncRight

    used = sample.count > 0
    curve = SurvfuncRight(
        sample.time[used], sample.kind[used] == Kind.FAILED, freq_weights=sample.count[used]
    )
    return StepCurve("Kaplan-Meier", curve.surv_times, 1 - curve.surv_prob)


def _turnbull(sample: Sample) -> StepCurve:
    """Self-consistent masses at the times by which some unit had failed, and at infinity."""
    used = sample.count > 0
    kind, time, count = sample.kind[used], sample.time[used], sample.count[used]
    ends = np.where(kind == Kind.CENSORED, np.inf, np.fmax(time, sample.end[used]))
    points = np.unique(ends)
    last = np.searchsorted(points, ends) + 1
    first = np.searchsorted(points, np.where(kind == Kind.LEFT, 0, time), "right")
    first = np.minimum(first, last - 1)
    mass = np.full(len(points), 1 / len(points))
    for _ in range(max(20, min(5000, 10**8 // len(time)))):
        cdf = np.append(0.0, np.cumsum(mass))
        share = count / (cdf[last] - cdf[first]) / count.sum()
        change = np.bincount(first, share, len(cdf)) - np.bincount(last, share, len(cdf))
        previous, mass = mass, mass * np.cumsum(change)[:-1]
        if np.abs(mass - previous).max() < 1e-10:
            break
    finite = np.isfinite(points)
    return StepCurve("Turnbull", points[finite], np.cumsum(mass)[finite])
