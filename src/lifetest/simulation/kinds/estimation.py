"""Estimation studies: draw a test, estimate, and see what the intervals cover."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.config_files import located
from lifetest.errors import LifetestError
from lifetest.estimation.exponential.exact import ExponentialMLE
from lifetest.estimation.intervals.bootstrap import Bootstrap
from lifetest.estimation.intervals.replay import Replay, chunks
from lifetest.estimation.intervals.wald import Wald
from lifetest.estimation.location_scale.mle import Estimates
from lifetest.estimation.location_scale.profile import likelihood_limits
from lifetest.estimation.methods import INTERVALS, STUDY_ESTIMATORS
from lifetest.estimation.quantities.location_scale import (
    Curved,
    Target,
    check_interval,
    named_target,
)
from lifetest.model.batch import Batch
from lifetest.model.draw import draw_tests
from lifetest.simulation.exact_limits import exact_limits
from lifetest.simulation.measures import DERIVED
from lifetest.simulation.scenario import Scenario, design_of, model_of
from lifetest.simulation.series import Key, Series, fit_counts, interval_series, outcome_series

ANALYSIS = ("methods", "intervals", "parameters", "measures", "sided", "level", "resamples")
# Those that a study reports only if asked; exact intervals have a length only then.
MEASURES = (*DERIVED, "mae", "mean_variance", "lower", "upper", "length")
SETTINGS = ("units", "scheme", "removals", "records", "gammas", "left_censor", *ANALYSIS)


def prepare(settings: dict[str, Any]) -> Scenario:
    model = model_of(settings)
    return checked(Scenario("estimation", "", settings, model, [(design_of(settings), model)]))


def checked(scenario: Scenario) -> Scenario:
    """Refuse now whatever a method would refuse in the middle of the run."""
    methods, intervals, family = _methods(scenario), _intervals(scenario), scenario.model.family
    _measures(scenario)
    if scenario.sided and scenario.level <= 0.5:
        raise LifetestError("level: a one-sided bound needs a level above 50%")
    with located("parameters"):
        for name, target in _targets(scenario).items():
            if len(target.weights) > len(scenario.groups):
                raise LifetestError("acceleration needs a study of kind palt")
            if not np.isfinite(_truth(scenario, target)):
                raise LifetestError(f"the true {name} is infinite")
            for interval in intervals:
                check_interval(interval, name, target)
    if others := [method for method in methods if method != "mle"]:
        rng = np.random.default_rng(0)
        batch = Batch.of_groups(*(draw_tests(d, m, rng, 2).batch for d, m in scenario.groups))
        for method in others:
            with located("methods"):
                STUDY_ESTIMATORS[method](batch, family)
    with located("intervals"):
        if "amle" in methods and "likelihood" in intervals:
            raise LifetestError("likelihood intervals are built around the MLE, not the 'amle'")
        if "exact" in intervals:
            if not family.fixed_sigma or len(scenario.groups) > 1:
                raise LifetestError("exact intervals are for one sample of the exponential family")
            ExponentialMLE.check(scenario.groups[0][0])
        if "bootstrap" in intervals:
            next(chunks(scenario.resamples, scenario.lifetimes))
    return scenario


def _methods(scenario: Scenario) -> list[str]:
    return scenario.names("methods", ["mle"], STUDY_ESTIMATORS)


def _intervals(scenario: Scenario) -> list[str]:
    return scenario.names("intervals", ["wald"], INTERVALS)


def _measures(scenario: Scenario) -> list[str]:
    return scenario.names("measures", [], MEASURES)


def _targets(scenario: Scenario) -> dict[str, Target]:
    family, notation = scenario.model.family, scenario.notation
    fixed = ("sigma", "shape", "sigma^2") if family.fixed_sigma else ()
    free = [name for name in scenario.settings["truth"] if notation.meanings[name] not in fixed]
    names = scenario.settings.get("parameters", free)
    return {name: named_target(name, family, notation) for name in names}


@np.errstate(over="ignore")
def _truth(scenario: Scenario, target: Target) -> float:
    mu = np.array([[life.mu] for _, life in scenario.groups])
    return float(target.transform(target.working(mu, np.array([scenario.model.sigma])))[0])


def effort(scenario: Scenario) -> float:
    cost = {"likelihood": 6 * len(_targets(scenario)), "bootstrap": scenario.resamples + 1000}
    fits = len(_methods(scenario)) * (1 + sum(cost.get(name, 0) for name in _intervals(scenario)))
    return scenario.lifetimes * fits * (0.3 if scenario.model.family.quadratic else 1)


def replicate(scenario: Scenario, rng: np.random.Generator, size: int) -> Iterator[Series]:
    tests = [draw_tests(design, model, rng, size) for design, model in scenario.groups]
    names = [""] if len(tests) == 1 else ["use", "accelerated"]
    for name, group, (design, _) in zip(names, tests, scenario.groups, strict=True):
        yield from outcome_series(group, design, name)
    batch = Batch.of_groups(*(group.batch for group in tests))
    for method in _methods(scenario):
        yield from _analyse(scenario, batch, method, rng)


def _analyse(
    scenario: Scenario, batch: Batch, method: str, rng: np.random.Generator
) -> Iterator[Series]:
    model, level, intervals = scenario.model, scenario.two_sided_level, _intervals(scenario)
    estimates, targets = STUDY_ESTIMATORS[method](batch, model.family), _targets(scenario)
    yield from fit_counts(estimates, method)
    if "bootstrap" in intervals:
        bootstrapped, lost = _bootstrap(scenario, estimates, method, targets, rng)
        yield Series(Key(method, "", "bootstrap", "resamples_without_mle"), lost)
    for name, target in targets.items():
        truth, wald = _truth(scenario, target), Wald(estimates, target)
        yield from _estimate_series(scenario, Key(method, name, "", "error"), wald, truth)
        for interval in intervals:
            key = Key(method, name, interval, "coverage")
            if interval == "exact":
                yield from _exact_series(scenario, estimates, key, target, truth)
                continue
            if interval == "likelihood":
                ends: Any = likelihood_limits(batch, estimates, target, level)
            elif interval == "bootstrap":
                ends = bootstrapped[name]
            else:
                ends = wald.limits(level) if interval == "wald" else wald.plain_limits(level)
            yield from _limit_series(scenario, key, ends, truth, estimates.fitted)


def _estimate_series(scenario: Scenario, key: Key, wald: Wald, truth: float) -> Iterator[Series]:
    error, asked = wald.estimate - truth, set(_measures(scenario))
    yield Series(key, error, truth)
    yield Series(key._replace(measure="mean_se"), wald.se)
    if asked & {"mae", "relative_mae"}:
        yield Series(key._replace(measure="mae"), np.abs(error), truth)
    if "mean_variance" in asked:
        with np.errstate(over="ignore"):
            yield Series(key._replace(measure="mean_variance"), wald.se**2)
    if isinstance(wald.target, Curved):
        yield Series(key._replace(measure="infinite_estimate"), np.isinf(wald.estimate))


def _bootstrap(
    scenario: Scenario,
    estimates: Estimates,
    method: str,
    targets: dict[str, Target],
    rng: np.random.Generator,
) -> tuple[dict[str, Array], Array]:
    size = len(estimates.sigma)
    limits, lost = {name: np.full((2, size), np.nan) for name in targets}, np.full(size, np.nan)
    replays = [Replay.of_design(design, scenario.lifetimes) for design, _ in scenario.groups]
    for index in np.flatnonzero(estimates.fitted):
        fields = ("mu", "sigma", "covariance", "status")
        one = replace(estimates, **{f: getattr(estimates, f)[..., [index]] for f in fields})
        try:
            bootstrap = Bootstrap(one, replays, STUDY_ESTIMATORS[method], scenario.resamples, rng)
        except LifetestError:  # estimates too wild to simulate from; counted as no_interval
            continue
        lost[index] = bootstrap.without_estimate
        for name, target in targets.items():
            limits[name][:, [index]] = bootstrap.limits(target, scenario.two_sided_level)
    return limits, lost


def _exact_series(
    scenario: Scenario, estimates: Estimates, key: Key, target: Target, truth: float
) -> Iterator[Series]:
    """Its coverage needs no limits, so those are found only if a measure asks for them."""
    exact, sided = exact_limits(scenario.groups[0][0], scenario.two_sided_level), scenario.sided
    if {"length", "lower", "upper"} & set(_measures(scenario)):
        mu = exact.limits(estimates.mu[0])
        ends: Any = target.natural(*(target.working(row[None], estimates.sigma) for row in mu))
        # Two infinite limits are an empty interval: it has no length, and misses the truth.
        ends = np.where(np.isinf(mu[0]), np.nan, ends)
        yield from list(_limit_series(scenario, key, ends, truth, estimates.fitted))[1:]
    holds = exact.covers(np.exp(estimates.mu[0]), scenario.model.scale)
    if sided is not None:
        at_zero, at_one = target.transform(target.working(np.array([[0.0, 1.0]]), np.ones(2)))
        holds = holds[[int((sided == "upper") == (at_zero < at_one))]]
    yield Series(key, np.where(estimates.fitted, holds.all(axis=0), np.nan))


def _limit_series(
    scenario: Scenario, key: Key, ends: Any, truth: float, fitted: Array
) -> Iterator[Series]:
    yield from interval_series(key, ends[0], ends[1], truth, fitted, scenario.sided)
    for name, values in zip(("lower", "upper"), ends, strict=True):
        if name in _measures(scenario) and scenario.sided in (None, name):
            yield Series(key._replace(measure=name), values)
