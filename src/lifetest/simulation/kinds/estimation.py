"""Estimation studies: draw a test, estimate, and see what the intervals cover."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from lifetest.arrays import Array
from lifetest.config_files import located
from lifetest.errors import LifetestError
from lifetest.estimation.bootstrap import Bootstrap
from lifetest.estimation.exact import ExponentialMLE
from lifetest.estimation.methods import INTERVALS, STUDY_ESTIMATORS
from lifetest.estimation.mle import Estimates
from lifetest.estimation.profile import likelihood_limits
from lifetest.estimation.replay import Replay, chunks
from lifetest.estimation.targets import Target, check_letters, named_target
from lifetest.estimation.wald import Wald
from lifetest.model.batch import Batch
from lifetest.model.design import Design
from lifetest.model.draw import draw_tests
from lifetest.simulation.scenario import Scenario, design_of, model_of
from lifetest.simulation.series import Key, Series, fit_counts, interval_series, outcome_series

ANALYSIS = ("methods", "intervals", "parameters", "level", "resamples")
SETTINGS = ("units", "scheme", "removals", "records", "gammas", "left_censor", *ANALYSIS)


def prepare(settings: dict[str, Any]) -> Scenario:
    model = model_of(settings)
    return checked(Scenario("estimation", "", settings, model, [(design_of(settings), model)]))


def checked(scenario: Scenario) -> Scenario:
    """Refuse now whatever a method would refuse in the middle of the run."""
    methods, intervals, family = _methods(scenario), _intervals(scenario), scenario.model.family
    with located("parameters"):
        if any(len(t.weights) > len(scenario.groups) for t in _targets(scenario).values()):
            raise LifetestError("acceleration needs a study of kind palt")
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


def _targets(scenario: Scenario) -> dict[str, Target]:
    truth, family = scenario.settings["truth"], scenario.model.family
    free = [name for name in truth if not (family.fixed_sigma and name in ("sigma", "shape"))]
    names = scenario.settings.get("parameters", free)
    check_letters([*truth, *names])
    return {name: named_target(name, family, "beta" in [*truth, *names]) for name in names}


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
    model, level, intervals = scenario.model, scenario.level, _intervals(scenario)
    estimates, targets = STUDY_ESTIMATORS[method](batch, model.family), _targets(scenario)
    yield from fit_counts(estimates, method)
    if "bootstrap" in intervals:
        bootstrapped, lost = _bootstrap(scenario, estimates, method, targets, rng)
        yield Series(Key(method, "", "bootstrap", "resamples_without_mle"), lost)
    true_mu = np.array([[life.mu] for _, life in scenario.groups])
    for name, target in targets.items():
        truth = float(target.transform(target.working(true_mu, np.array([model.sigma])))[0])
        wald = Wald(estimates, target)
        yield Series(Key(method, name, "", "error"), wald.estimate - truth, truth)
        yield Series(Key(method, name, "", "mean_se"), wald.se)
        for interval in intervals:
            key = Key(method, name, interval, "coverage")
            if interval == "exact":
                yield Series(key, _exact_covers(scenario, estimates))
                continue
            if interval == "likelihood":
                low, high = likelihood_limits(batch, estimates, target, level)
            elif interval == "bootstrap":
                low, high = bootstrapped[name]
            else:
                low, high = wald.limits(level) if interval == "wald" else wald.plain_limits(level)
            yield from interval_series(key, low, high, truth, estimates.fitted)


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
            limits[name][:, [index]] = bootstrap.limits(target, scenario.level)
    return limits, lost


def _exact_covers(scenario: Scenario, estimates: Estimates) -> Array:
    """An exact interval holds the truth when the estimate is in neither tail under the truth,
    so its coverage needs no limits, and its length is not reported."""
    low, high = _central_range(scenario.groups[0][0], scenario.model.scale, scenario.level)
    estimate = np.exp(estimates.mu[0])
    inside = (low * (1 - 1e-9) <= estimate) & (estimate <= high * (1 + 1e-9))
    return np.where(estimates.fitted, inside, np.nan)


@lru_cache(maxsize=16)
def _central_range(design: Design, mean: float, level: float) -> tuple[float, float]:
    law = ExponentialMLE(design)
    return law.quantile((1 - level) / 2, mean), law.quantile((1 + level) / 2, mean)
