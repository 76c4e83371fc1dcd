"""A step-stress partially accelerated life test: one group, whose stress rises part of the way."""

import math
from functools import cached_property
from typing import Any, cast

import numpy as np

from lifetest.base.display import plain
from lifetest.errors import LifetestError
from lifetest.estimation.fit import Fit
from lifetest.estimation.intervals.options import Options
from lifetest.model.batch import Kind
from lifetest.model.families.steps import StepStress
from lifetest.model.sample import Sample


class StepFit(Fit):
    """The Fit of a step-stress test, from `fit_palt` with a change time.

    Parameters and lives are those at use conditions.

    Attributes
    ----------
    parameters : dict of Estimate
        Those of a Fit, and `acceleration`.
    change_time : float
        When the stress rose.
    failures_before : int
        The failures by then.
    on_test : Distribution
        The lives with the change of stress.

    Examples
    --------
    >>> import lifetest as lt
    >>> sample = lt.observe([31, 66, 97, 103, 111, 119, 131, 146], lt.Design(12, 150))
    >>> result = lt.fit_palt(sample, family="exponential", change_time="X3")
    >>> result.change_time, result.failures_before
    (97.0, 3)
    >>> print(f"{result.distribution.cdf(150):.2f} in use, {result.on_test.cdf(150):.2f} on test")
    0.34 in use, 0.65 on test
    """

    family: StepStress

    def __init__(self, sample: Sample, family: StepStress, options: Options) -> None:
        super().__init__([sample], family, options)

    def with_interval(self, interval: str) -> "StepFit":
        return StepFit(self.sample, cast(StepStress, self.family), self._options_with(interval))

    @property
    def change_time(self) -> float:
        """Infinite if the failure that it waited for never came."""
        assert self.batch.log_change is not None
        return float(f"{math.exp(self.batch.log_change[0]):.14g}")

    @property
    def failures_before(self) -> int:
        """Those known to have come by the change."""
        sample = self.sample
        early = np.fmax(sample.time, sample.end) <= self.change_time * (1 + 1e-12)
        return round(sample.count[early & (sample.kind != Kind.CENSORED)].sum())

    @property
    def fewest_failures(self) -> int:
        return min(self.failures_before, self.sample.failures - self.failures_before)

    @cached_property
    def remarks(self) -> list[str]:
        early = f"Failures by time {self.change_time:g}: {self.failures_before}."
        return [f"{self.family.description()} {early}", *super().remarks]

    def to_dict(self) -> dict[str, Any]:
        own = {
            "accelerates": self.family.accelerates,
            "step_model": self.family.step_model,
            "change_time": self.change_time,
            "failures_before_change": self.failures_before,
        }
        return super().to_dict() | plain(own)


def check_one_group(sample: Sample, family: StepStress) -> None:
    """A group column may say which stress a unit ended under, but no more."""
    if sample.group is None or len(labels := np.unique(sample.group)) < 2:
        return
    log_change = family.observed(sample.batch()).log_change
    with np.errstate(divide="ignore"):
        later = np.log(np.fmax(sample.time, sample.end)) > log_change
    if any(len(np.unique(later[sample.group == label])) > 1 for label in labels):
        raise LifetestError(
            "under step stress all units start at use conditions, but the data have groups that "
            "do not divide at the change; for constant stress give --use-group, or to pool them "
            "--group-column none"
        )
