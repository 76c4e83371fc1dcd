"""An accelerated life test at several levels of one stress."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import chdtrc

from lifetest.base.display import plain, text_table
from lifetest.estimation.fit import Fit
from lifetest.estimation.intervals.data_set import Estimate
from lifetest.estimation.intervals.options import USUAL_INTERVAL, Options
from lifetest.estimation.intervals.replay import Progress
from lifetest.estimation.mle import fit_mle
from lifetest.estimation.palt import ShapeTest
from lifetest.model.batch import Batch
from lifetest.model.families import Family, Model, get_family
from lifetest.model.families.stresses import Stresses
from lifetest.model.lifetime import Distribution
from lifetest.model.sample import Sample, as_sample
from lifetest.reading.read import read_sample
from lifetest.reading.stresses import split_by_stress


def _highest(groups: list[Sample], family: Model) -> float:
    """The log-likelihood with a location for each group; NaN without an MLE."""
    batch = Batch.of_groups(*(group.batch() for group in groups))
    return found.loglik(batch) if (found := fit_mle(batch, family)).fitted[0] else math.nan


def _test(gain: float, freedom: int) -> ShapeTest:
    if math.isnan(gain):
        return ShapeTest(math.nan, math.nan, "the freer model has no MLE")
    return ShapeTest(statistic := max(2 * gain, 0.0), float(chdtrc(freedom, statistic)))


class AltFit(Fit):
    """The Fit of a test at several stresses, from `fit_alt`.

    Parameters and lives are those at the use stress. `at` gives the lives at any other, and
    `common_shape` and `lack_of_fit` test the model.

    Attributes
    ----------
    levels : dict of Sample
        Each stress's data.
    parameters : dict of Estimate
        Those of a Fit; the relation's `slope`; and `acceleration`, the factor at the stress
        farthest from use.

    Examples
    --------
    >>> import lifetest as lt
    >>> sample = lt.Sample([900, 1400, 410, 620, 150, 260], group=[10, 10, 20, 20, 40, 40])
    >>> result = lt.fit_alt(sample, "power", use=5)
    >>> print(f"{result.at(30).quantile(0.5):.0f}")
    307
    >>> round(result.lack_of_fit().p_value, 2)
    0.84
    """

    family: Stresses

    def __init__(self, levels: dict[float, Sample], family: Stresses, options: Options) -> None:
        self.levels = levels
        super().__init__(list(levels.values()), family, options)

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        return super().parameters | self.view("slope")

    @property
    def fewest_failures(self) -> int:
        """The relation pools the levels, at the cost of a parameter."""
        return sum(level.failures for level in self._groups)

    def with_interval(self, interval: str) -> "AltFit":
        return AltFit(self.levels, self.family, self._options_with(interval))

    def at(self, stress: float) -> Distribution:
        """The fitted lives at any stress."""
        log_factor = self.family.share(stress) * self.family.base.log_factor(self._estimates.values)
        return self.distribution.accelerated(float(np.exp(log_factor[0])))

    def common_shape(self) -> ShapeTest:
        """Each level's own shape against one for all, among the levels that can be fitted alone."""
        if not isinstance(family := self.family.base, Family) or family.fixed_sigma:
            return ShapeTest(math.nan, math.nan, "the test is for a built-in family's free shape")
        alone = {one: _highest([one], family) for one in self._groups if one.failures > 1}
        if len(usable := [one for one, top in alone.items() if math.isfinite(top)]) < 2:
            return ShapeTest(math.nan, math.nan, "fewer than two levels have failures enough")
        return _test(sum(alone[one] for one in usable) - _highest(usable, family), len(usable) - 1)

    def lack_of_fit(self) -> ShapeTest:
        """A free life at each level against the relation, among the levels with failures."""
        if not isinstance(family := self.family.base, Family):
            return ShapeTest(math.nan, math.nan, "the test is for the built-in families")
        if len(levels := {s: one for s, one in self.levels.items() if one.failures}) < 3:
            return ShapeTest(math.nan, math.nan, "it needs failures at three or more levels")
        groups, related = list(levels.values()), replace(self.family, levels=tuple(levels))
        return _test(_highest(groups, family) - _highest(groups, related), len(levels) - 2)

    @cached_property
    def remarks(self) -> list[str]:
        failing = [stress for stress, level in self.levels.items() if level.failures]
        remarks = [self.family.description(), *super().remarks]
        if not min(failing) <= self.family.use <= max(failing):
            remarks.append(
                f"Units failed at stresses from {min(failing):g} to {max(failing):g}. Lives in use "
                "rest on the relation holding beyond those."
            )
        return remarks

    def _levels(self) -> list[dict[str, float]]:
        median = self.distribution.quantile(0.5)
        medians = {stress: float(self.at(stress).quantile(0.5)) for stress in self.levels}
        return [
            {"stress": s, **one.counts(), "median": medians[s], "acceleration": median / medians[s]}
            for s, one in self.levels.items()
        ]

    def _data_line(self) -> str:
        units, failures = (sum(getattr(g, n) for g in self._groups) for n in ("units", "failures"))
        return f"{units} units, {failures} failures, at {len(self.levels)} stresses"

    def summary(self, further: Any = None) -> str:
        rows, lines = self._levels(), [super().summary(further), ""]
        lines.append(text_table(list(rows[0]), [list(row.values()) for row in rows]))
        for name, test in (
            ("Common shape", self.common_shape()),
            ("Lack of fit", self.lack_of_fit()),
        ):
            lines.append(f"{name}: {test}")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        own = {
            "relation": self.family.relation,
            "use": self.family.use,
            "levels": self._levels(),
            "common_shape": asdict(self.common_shape()),
            "lack_of_fit": asdict(self.lack_of_fit()),
        }
        return super().to_dict() | plain(own)


def fit_alt(
    data: object,
    relation: str,
    use: float,
    family: object = "weibull",
    *,
    method: str = "mle",
    interval: str = USUAL_INTERVAL,
    level: float = 0.95,
    resamples: int = 1999,
    seed: int = 0,
    progress: Progress | None = None,
    priors: Mapping[str, str] | None = None,
    loss: str | None = None,
    letters: Mapping[str, str] | None = None,
    sided: str | None = None,
    fix: Mapping[str, float] | None = None,
) -> AltFit:
    """Fit an accelerated life test at several levels of one stress.

    Log life is a straight line in a function of the stress, with one shape at all stresses. See
    docs/engineering.md.

    Parameters
    ----------
    data : Sample or DataFrame
        A Sample whose groups are stresses, or a DataFrame with a column `stress`.
    relation : {"arrhenius", "power", "linear"}
        For "arrhenius", stresses are in Celsius and the `slope` is the activation energy in eV.
    use : float
        The stress for which parameters and lives are given.
    family : str, dict, path-like or Family, default "weibull"
        As in `fit`.
    method : str, default "mle"
        Or "bayes", whose prior for the slope is one on `acceleration`.
    interval, level, resamples, seed, progress, priors, loss, letters, sided, fix
        As in `fit`.

    Returns
    -------
    AltFit

    Raises
    ------
    NoEstimateError
        Where the data determine no estimate.
    LifetestError
        For bad data or stresses, or options that cannot go together.

    Examples
    --------
    >>> import lifetest as lt
    >>> hours = [1450, 1720, 520, 890, 1240, 190, 310, 420]
    >>> celsius = [80, 80, 100, 100, 100, 120, 120, 120]
    >>> result = lt.fit_alt(lt.Sample(hours, group=celsius), "arrhenius", use=60)
    >>> round(result.parameters["slope"].estimate, 2), round(result.quantile(0.1).estimate, -1)
    (0.49, 2580.0)
    """
    options = Options(
        method, interval, level, resamples, seed, progress, priors, loss, letters, sided
    )
    in_frame = hasattr(data, "columns") and not isinstance(data, Sample)
    sample = read_sample(data, group_column="stress") if in_frame else as_sample(data)
    levels = split_by_stress(sample, relation, use)
    model = Stresses.of(get_family(family, fix=fix), relation, use, list(levels))
    return AltFit(levels, model, options)
