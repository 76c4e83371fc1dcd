"""A built-in family, written as a formula, must give what the fast path gives."""

import numpy as np
import pytest

import lifetest as lt
from helpers import ROOT
from lifetest.prediction.future import Future
from lifetest.prediction.mlp import maximum_likelihood_predictor

POSITIVE = {"scale": "positive", "shape": "positive"}
FORMULAS = {
    "weibull": {"cumulative_hazard": "(t/scale)^shape", "parameters": POSITIVE},
    "lognormal": {
        "cdf": "Phi((log(t) - mu)/sigma)",
        "parameters": {"mu": "real", "sigma": "positive"},
    },
    "loglogistic": {"survival": "1 / (1 + (t/scale)^shape)", "parameters": POSITIVE},
}
each_family = pytest.mark.parametrize("name", FORMULAS)
FAILURES = [21, 35, 48, 52, 77, 90, 104]
DATA = {
    "hybrid": lt.observe(FAILURES, lt.Design(15, "min(X10, 110)")),
    "progressive": lt.observe(FAILURES, lt.Design(removals="3, 0*4, 2, 4")),
    "records": lt.observe(FAILURES, lt.Design(3, "X7", records=True)),
    "inspected": lt.Sample(
        [30, 20, 45, 60, 70, 100],
        ["left", "interval", "failed", "interval", "censored", "censored"],
        [3, 4, 1, 6, 2, 5],
        end=[np.nan, 50, np.nan, 95, np.nan, np.nan],
    ),
}


def assert_same(ours, theirs):
    if isinstance(theirs, dict):
        for key in theirs:
            assert_same(ours[key], theirs[key])
    elif isinstance(theirs, list | tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    elif theirs is None or isinstance(theirs, str):
        assert ours == theirs
    elif hasattr(theirs, "__dict__"):
        assert_same(vars(ours), vars(theirs))
    else:
        assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-12, nan_ok=True)


def models(name):
    built_in = lt.Lifetime(name, 4.5, 0.4)
    values = {one: getattr(built_in, one) for one in FORMULAS[name]["parameters"]}
    return lt.Lifetime.from_parameters(FORMULAS[name], values), built_in


@each_family
@pytest.mark.parametrize(
    ("data", "interval"),
    [
        *((data, interval) for data in DATA for interval in ("wald", "likelihood")),
        ("hybrid", "wald-plain"),
    ],
)
def test_estimates_errors_and_intervals(name, data, interval):
    ours, theirs = (
        lt.fit(DATA[data], one, interval=interval, level=0.9) for one in (FORMULAS[name], name)
    )
    own = list(FORMULAS[name]["parameters"])
    names = [*own, "B10", "R(60)", *(["h(60)", "MTTF"] if data == "hybrid" else [])]
    assert_same(ours.view(*names), theirs.view(*names))
    assert_same([ours.loglik, ours.aic, ours.bic], [theirs.loglik, theirs.aic, theirs.bic])
    assert_same(ours.covariance, np.array([[theirs.covariance_of(a, b) for a in own] for b in own]))
    assert_same(*(one.probability_band(np.array([30.0, 80])) for one in (ours, theirs)))


@each_family
def test_bootstraps_and_predictions(name):
    def results(family):
        fitted = lt.fit(DATA["hybrid"], family, interval="bootstrap", resamples=99, seed=3)
        prediction = lt.predict(DATA["hybrid"], family, next=3, by=150, resamples=99, seed=3)
        return fitted.view("B10", "R(60)"), fitted.goodness_of_fit(), prediction

    (*ours, mine), (*theirs, other) = results(FORMULAS[name]), results(name)
    # The built-in solver leaves a resample's information good to about 1e-5.
    for key, estimate in theirs[0].items():
        found = ours[0][key]
        assert (found.lower, found.upper) == pytest.approx(
            (estimate.lower, estimate.upper), rel=3e-5
        )
    assert_same(
        [ours[1], mine.predictions, mine.count], [theirs[1], other.predictions, other.count]
    )


@each_family
def test_the_next_failure_is_most_likely_after_the_stop_while_the_density_rises(name):
    """Earlier units show when failures come; the one still running is far younger."""
    sample, model = lt.Sample(FAILURES), lt.fit(FAILURES, name).distribution
    formula = lt.fit(FAILURES, FORMULAS[name]).distribution
    ours, theirs = (
        maximum_likelihood_predictor(sample.batch(), Future.of(one, 5, 1), 1)
        for one in (formula, model)
    )
    assert ours == pytest.approx(theirs, rel=1e-6) and ours > 30


@each_family
def test_information_plans_and_allocations(name):
    ours, theirs = models(name)
    # How mu and sigma change with the formula's parameters.
    change = np.diag([1, 1] if name == "lognormal" else [1 / theirs.scale, -(theirs.sigma**2)])
    for design in (lt.Design(20, "max(X5, min(X15, 100))"), lt.Design(removals="3, 0*4, 2")):
        mine, other = (lt.Outcomes(design, model).expected for model in (ours, theirs))
        assert_same(mine.information, change @ other.information @ change)
        assert_same([mine.failures, mine.duration], [other.failures, other.duration])
    costs = {"budget": 400, "time_cost": 2, "unit_cost": 60}
    for options in ({}, {"criterion": "quantile"}, {"criterion": "quantile", "quantile": 0.2}):
        assert_same(*(lt.plan_test(model, **costs, **options).plans for model in (ours, theirs)))
    costs |= {"charge": "expected", "failure_cost": 10, "unit_cost": 90}
    assert_same(*(lt.plan_test(model, **costs).best for model in (ours, theirs)))
    mine, other = (lt.allocate(m, acceleration=2, units=8, scheme="70") for m in (ours, theirs))
    for aim in ("acceleration", "quantile"):
        assert_same(mine.variances[aim], other.variances[aim])
    ratio = mine.variances["generalised"] / other.variances["generalised"]
    assert ratio == pytest.approx((2 / np.linalg.det(change)) ** 2, rel=1e-6)


@each_family
@pytest.mark.parametrize("interval", ["wald", "likelihood"])
def test_two_groups(name, interval):
    sample = lt.read_sample(ROOT / "data/raw/insulating-fluid.csv")
    ours, theirs = (
        lt.fit_palt(sample, "30kV", one, interval=interval) for one in (FORMULAS[name], name)
    )
    names = [*FORMULAS[name]["parameters"], "acceleration", "B10"]
    assert_same(ours.view(*names), theirs.view(*names))
    assert_same([ours.common_shape(), ours.aic], [theirs.common_shape(), theirs.aic])
    assert_same(*(one.probability_band(np.array([3.0, 80]), 1) for one in (ours, theirs)))
    assert_same(*(one.distribution.accelerated(3).cdf(10) for one in (ours, theirs)))


@pytest.mark.parametrize("name", ["weibull", "exponential", "lognormal", "loglogistic"])
def test_a_multiplied_hazard(name):
    sample = lt.read_sample(ROOT / "data/raw/insulating-fluid.csv")
    ours, by_time = (
        lt.fit_palt(sample, "30kV", name, accelerates=one) for one in ("hazard", "time")
    )
    factor, use = ours.parameters["acceleration"].estimate, ours.distribution
    if name in ("weibull", "exponential"):
        expected = by_time.parameters["acceleration"].estimate ** by_time.distribution.shape
        assert_same(
            [factor, ours.loglik, use.cdf(9)],
            [expected, by_time.loglik, by_time.distribution.cdf(9)],
        )
    else:
        assert "not of the same family" in ours.common_shape().reason
    law = lt.Lifetime.from_parameters(name, use.parameters).to_scipy()
    slow, fast = (sample.time[(sample.group == "30kV") == side] for side in (True, False))
    assert_same(factor, len(fast) / -law.logsf(fast).sum())
    hazards = np.log(factor) + law.logpdf(fast) + (factor - 1) * law.logsf(fast)
    assert_same(ours.loglik, law.logpdf(slow).sum() + hazards.sum())
    assert "multiplies the hazard" in str(ours) and "multiplies" not in str(by_time)
