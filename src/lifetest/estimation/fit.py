"""Fit one data set: the estimates, and an interval for any quantity."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.display import Printable, plain, text_table, with_notes
from lifetest.errors import (
    LifetestError,
    NoEstimateError,
    check_choice,
    check_probability,
    whole_number,
)
from lifetest.estimation.diagnostics.goodness import GoodnessOfFit, goodness_of_fit, ks_distance
from lifetest.estimation.intervals.bootstrap import Bootstrap
from lifetest.estimation.intervals.replay import (
    Progress,
    Replay,
    checked_seed,
    design_of,
    too_few_resamples,
)
from lifetest.estimation.intervals.wald import Wald, critical_value
from lifetest.estimation.location_scale.existence import REASONS, Status
from lifetest.estimation.location_scale.mle import fit_mle
from lifetest.estimation.location_scale.profile import likelihood_limits
from lifetest.estimation.methods import ESTIMATORS, INTERVALS
from lifetest.estimation.quantities import location_scale as targets
from lifetest.estimation.quantities.location_scale import Target
from lifetest.model.batch import Batch, Kind
from lifetest.model.families import Family, get_family
from lifetest.model.lifetime import Lifetime
from lifetest.model.notation import Notation, distribution_function
from lifetest.model.sample import Sample, as_sample

PARAMETERISATION = "log T = mu + sigma Z; scale = exp(mu), shape = 1/sigma"
_SINGLE_FIT_TOLERANCE = 1e-14


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and limits. `reason` says why any is NaN or infinite."""

    estimate: float
    se: float
    lower: float
    upper: float
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return plain({k: v for k, v in asdict(self).items() if v is not None})


@dataclass(frozen=True)
class Options:
    method: str = "mle"
    interval: str = "wald"
    level: float = 0.95
    resamples: int = 1999
    seed: int = 0
    progress: Progress | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "resamples", whole_number("resamples", self.resamples, 0))
        object.__setattr__(self, "seed", checked_seed(self.seed))
        check_choice("method", self.method, ESTIMATORS)
        check_choice("interval", self.interval, INTERVALS)
        check_probability("level", self.level)
        if self.method == "amle" and self.interval == "likelihood":
            raise LifetestError("likelihood intervals are built around the MLE, not the 'amle'")


class Fit(Printable):
    """A fitted model. With several groups, mu and the lives refer to the first."""

    def __init__(self, groups: Sequence[Sample], family: Family, options: Options) -> None:
        self.family, self.sample = family, groups[0]
        self._groups, self._options = groups, options
        self._batch = batch = Batch.of_groups(*(group.batch() for group in groups))
        if not all(group.failures for group in groups):
            raise NoEstimateError(REASONS[Status.NO_FAILURES])
        if options.method == "mle":
            self._estimates = estimates = fit_mle(batch, family, _SINGLE_FIT_TOLERANCE)
        else:
            self._estimates = estimates = ESTIMATORS[options.method](batch, family)
        if not estimates.fitted[0]:
            raise NoEstimateError(REASONS[Status(estimates.status[0])])
        self.covariance: Array = estimates.covariance[:, :, 0]
        if options.interval in ("bootstrap", "exact"):
            _ = self.parameters  # these methods can refuse the data: let them do so now

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        return {name: self._estimate(target) for name, target in self._targets().items()}

    @cached_property
    def loglik(self) -> float:
        return self._estimates.loglik(self._batch)

    @property
    def size(self) -> int:
        """The number of free parameters."""
        return len(self._groups) + (not self.family.fixed_sigma)

    @property
    def aic(self) -> float:
        return 2 * self.size - 2 * self.loglik

    @property
    def bic(self) -> float:
        """With all the units as the sample size."""
        return self.size * math.log(sum(group.units for group in self._groups)) - 2 * self.loglik

    def ks_distance(self) -> float:
        """The largest gap to the Kaplan-Meier curve while the test ran, taking times as exact."""
        if len(self._groups) > 1 or self.sample.total(Kind.INTERVAL):
            raise LifetestError("the K-S distance is for one group, without intervals")
        design = self.sample.design
        return float(
            ks_distance(self._batch, self._estimates, not design or design.withdraws_only)[0]
        )

    @property
    def notes(self) -> list[str]:
        """How the data were read, and which options changed nothing."""
        notes, options = [note for group in self._groups for note in group.notes], self._options
        resampling = (options.resamples, options.seed) != (Options.resamples, Options.seed)
        if resampling and options.interval != "bootstrap":
            notes.append("With no bootstrap, resamples and seed serve only a goodness-of-fit test.")
        return list(dict.fromkeys(notes))

    def _targets(self) -> dict[str, Target]:
        return targets.PARAMETERS

    @property
    def distribution(self) -> Lifetime:
        return Lifetime(self.family, self._estimates.mu[0, 0], self._estimates.sigma[0])

    def quantile(self, probability: Any) -> Any:
        """The Estimate of the life by which this share has failed: 0.1 gives the B10 life.

        Several shares give a list."""
        return self._each(targets.quantile, probability)

    def reliability(self, time: Any) -> Any:
        """The Estimate of the share still working at this time. Several times give a list."""
        return self._each(targets.reliability, time)

    def _each(self, target: Callable[[Family, float], Target], values: Any) -> Any:
        if isinstance(values, list | tuple | range) or getattr(values, "shape", None):
            return [self._each(target, value) for value in values]
        return self._estimate(target(self.family, values))

    def view(self, *names: str, letters: dict[str, str] | None = None) -> dict[str, Estimate]:
        """Any quantities by name: view("alpha", "lambda"), view("MTTF", "h(50)", "B10"), or in a
        paper's own letters, view("theta", letters={"theta": "scale"})."""
        return {name: self._estimate(target) for name, target in self._named(names, letters)}

    def covariance_of(self, one: str, other: str, letters: dict[str, str] | None = None) -> float:
        """Between two named quantities, by the delta method."""
        mu, sigma, gradients = self._estimates.mu, self._estimates.sigma, []
        for _, target in self._named((one, other), letters):
            low, high = target.transform(np.array([0.0, 1.0]))
            slope = math.copysign(target.slope(target.working(mu, sigma))[0], high - low)
            gradients.append(slope * target.gradient(mu, sigma)[:, 0])
        return float(gradients[0] @ self.covariance @ gradients[1])

    def _named(
        self, names: Sequence[str], letters: dict[str, str] | None
    ) -> list[tuple[str, Target]]:
        notation = Notation(self.family, names, letters)
        named = [(name, targets.named_target(name, self.family, notation)) for name in names]
        for name, target in named:
            targets.check_interval(self._options.interval, name, target)
            if len(target.weights) > len(self._groups):
                raise LifetestError("an acceleration factor needs two groups")
        return named

    def probability_band(self, times: Array, group: int = 0) -> Array:
        """The fitted z at each time, with its pointwise Wald limits, as three rows."""
        rows, sigma = [group, -1], self._estimates.sigma[0]
        z = (np.log(times) - self._estimates.mu[group, 0]) / sigma
        (by_mu, mixed), (_, by_sigma) = self.covariance[np.ix_(rows, rows)]
        se = np.sqrt(by_mu + 2 * z * mixed + z * z * by_sigma) / sigma
        margin = critical_value(self._options.level) * se
        return np.array([z, z - margin, z + margin])

    def goodness_of_fit(self) -> GoodnessOfFit:
        """The Kolmogorov-Smirnov distance of the MLE, with a bootstrap p-value."""
        if len(self._groups) > 1:
            raise LifetestError("goodness of fit is for one group at a time")
        options, estimates = self._options, fit_mle(self._batch, self.family)
        return goodness_of_fit(
            self.sample, estimates, options.resamples, options.seed, options.progress
        )

    def _estimate(self, target: Target) -> Estimate:
        if self.family.fixed_sigma and target.form == "sigma":
            return Estimate(1.0, math.nan, math.nan, math.nan, "fixed at 1 in this family")
        wald = Wald(self._estimates, target)
        if wald.working[0] == math.inf:
            return Estimate(
                math.inf, math.nan, math.nan, math.nan, "infinite: the tail is too heavy"
            )
        lower, upper = (float(limit[0]) for limit in self._limits(wald))
        reason = None
        if math.isnan(lower) or math.isnan(upper):
            reason = self._why_no_limits()
        elif not math.isfinite(wald.se[0]):
            reason = "the standard error overflows: the data say next to nothing about it"
        elif math.isinf(lower) or math.isinf(upper):
            reason = "unbounded: the data set no finite limit at this level"
        return Estimate(float(wald.estimate[0]), float(wald.se[0]), lower, upper, reason)

    def _why_no_limits(self) -> str:
        options = self._options
        if options.interval == "exact":
            return (
                "the exact interval is empty: under every mean, so large an estimate is too "
                "unlikely at this level; use likelihood intervals"
            )
        if options.interval == "bootstrap":
            usable = options.resamples - self._bootstrap.without_estimate
            if shortage := too_few_resamples(usable, options.level):
                return shortage
        return "no limits were found"

    def _limits(self, wald: Wald) -> tuple[Array, Array]:
        target, level = wald.target, self._options.level
        match self._options.interval:
            case "wald-plain":
                return wald.plain_limits(level)
            case "likelihood":
                return likelihood_limits(self._batch, self._estimates, target, level)
            case "bootstrap":
                return self._bootstrap.limits(target, level)
            case "exact":
                return target.natural(*(target.working(mu, np.ones(1)) for mu in self._exact_mu))
        return wald.limits(level)

    @cached_property
    def _replays(self) -> list[Replay]:
        return [Replay.of(group) for group in self._groups]

    @cached_property
    def _bootstrap(self) -> Bootstrap:
        options = self._options
        return Bootstrap(
            self._estimates,
            self._replays,
            ESTIMATORS[options.method],
            options.resamples,
            np.random.default_rng(options.seed),
            options.progress,
        )

    @cached_property
    def _exact_mu(self) -> Array:
        from lifetest.estimation.exponential.exact import ExponentialMLE

        if not self.family.fixed_sigma or len(self._groups) > 1:
            raise LifetestError("exact intervals are for one sample of the exponential family")
        if (design := design_of(self.sample)) is None:
            raise LifetestError(
                "exact intervals need a test with one stopping rule, but these units left at "
                "different times; give --removals if that was planned, or use likelihood intervals"
            )
        limits = ExponentialMLE(design).limits(self.distribution.scale, self._options.level)
        if limits[0] == limits[1]:  # both are infinite: no mean is accepted
            limits = (math.nan, math.nan)
        with np.errstate(divide="ignore"):
            return np.log(limits).reshape(2, 1, 1)

    def interval_description(self) -> str:
        options = self._options
        text = f"{options.level * 100:g}% {INTERVALS[options.interval]}"
        if options.interval in ("bootstrap", "exact"):
            text += f", under {' and '.join(replay.description for replay in self._replays)}"
        if options.interval == "bootstrap":
            text += (
                f"; {options.resamples} resamples, {self._bootstrap.without_estimate} with no MLE"
            )
        return text

    def to_dict(self) -> dict[str, Any]:
        counts = [group.counts() for group in self._groups]
        result = {
            "family": self.family.name,
            **{name: sum(group[name] for group in counts) for name in counts[0]},
            "columns": self.sample.columns,
            "notes": self.notes,
            "loglik": self.loglik,
            "aic": self.aic,
            "method": self._options.method,
            "parameterisation": PARAMETERISATION,
            "distribution_function": distribution_function(self.family, targets.PARAMETERS),
            "interval": self._options.interval,
            "level": self._options.level,
            "interval_description": self.interval_description(),
            "parameters": {name: value.to_dict() for name, value in self.parameters.items()},
            "covariance": self.covariance,
        }
        if self._options.interval == "bootstrap":
            result["resamples_without_estimate"] = self._bootstrap.without_estimate
        return plain(result)

    def to_frame(self) -> Any:
        import pandas as pd

        return pd.DataFrame({name: asdict(value) for name, value in self.parameters.items()}).T

    def _data_line(self) -> str:
        return str(self.sample)

    def summary(self, further: dict[str, Estimate] | None = None) -> str:
        values = {**self.parameters, **(further or {})}
        rows = [(name, v.estimate, v.se, v.lower, v.upper) for name, v in values.items()]
        return "\n".join(
            [
                f"{self.family.title} {self._options.method.upper()}: {self._data_line()}",
                f"{PARAMETERISATION}; log-likelihood {self.loglik:.4f}, AIC {self.aic:.2f}",
                distribution_function(self.family, targets.PARAMETERS),
                self.interval_description(),
                "",
                text_table(["", "estimate", "se", "lower", "upper"], rows),
                *(f"{name}: {value.reason}" for name, value in values.items() if value.reason),
            ]
        )

    def __str__(self) -> str:
        return with_notes(self.notes, self.summary())


def fit(
    data: object,
    family: str | Family = "weibull",
    *,
    method: str = "mle",
    interval: str = "wald",
    level: float = 0.95,
    resamples: int = 1999,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """Fit a Sample, a DataFrame, scipy's CensoredData or an array of failure times.

    Raises NoEstimateError, with the reason, where the data determine no estimate.
    """
    options = Options(method, interval, level, resamples, seed, progress)
    return Fit([as_sample(data)], get_family(family), options)
