import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

from helpers import FAMILIES, assert_mean, brute_force_tests, model_of, scipy_law
from lifetest import Design, LifetestError, Lifetime, Outcomes, parse_scheme, plan_test
from lifetest.planning.criteria import Criterion
from shown import close, numbers, printed_rows

NORMAL = Lifetime("lognormal", 0, 1)
STANDARD = dict(zip(FAMILIES, [stats.logistic, stats.norm, *[stats.gumbel_l] * 2], strict=True))
PAPER = {"budget": 100, "time_cost": 10, "unit_cost": 12}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("text", ["min(X6, 1.2)", "max(X6, 1.2)", "unified_type1(3, 7, 0.9, 1.5)"])
def test_information_is_the_variance_of_the_score(family, text):
    model, scheme = model_of(family), parse_scheme(text)
    lives, stop, failures = brute_force_tests(model, 12, scheme, np.random.default_rng(0), 40_000)

    def loglik(d_mu, d_sigma):
        law = scipy_law(family, model.mu + d_mu, model.sigma + d_sigma)
        return np.where(lives <= stop, law.logpdf(lives), 0).sum(axis=0) + (
            12 - failures
        ) * law.logsf(stop)

    scores = [(loglik(*step) - loglik(*-step)) / 2e-5 for step in 1e-5 * np.eye(2)]
    information = Outcomes(Design(12, scheme), model).expected.information
    for (i, j), value in np.ndenumerate(information):
        assert_mean(scores[i] * scores[j], value)


@pytest.mark.parametrize("units", [1, 40, 5000])
def test_closed_forms(units):
    complete = Outcomes(Design(units), Lifetime("lognormal", 2, 0.5)).expected
    assert complete.information == pytest.approx(np.diag([4, 8]) * units, abs=1e-7 * units)
    quota = (units + 1) // 2
    stopped = Outcomes(Design(units, f"X{quota}"), Lifetime("exponential", np.log(3))).expected
    assert (stopped.failures, stopped.information[0, 0]) == pytest.approx((quota, quota), rel=1e-8)
    assert stopped.duration == pytest.approx(3 * np.sum(1 / (units - np.arange(quota))), rel=1e-8)


def test_heavy_tails_and_extreme_deadlines():
    def duration(family, sigma, scheme=None):
        return Outcomes(Design(1, scheme), Lifetime(family, 0, sigma)).expected.duration

    assert duration("loglogistic", 0.97) == pytest.approx(0.97 * np.pi / np.sin(0.97 * np.pi))
    assert duration("loglogistic", 1) == np.inf
    assert duration("loglogistic", 1, 1e30) == pytest.approx(np.log(1e30))
    assert duration("lognormal", 3) == pytest.approx(np.exp(4.5))
    assert duration("lognormal", 0.01, 0.2) == pytest.approx(0.2)
    assert duration("weibull", 0.01, 1e9) == pytest.approx(0.9943258512)


@pytest.mark.parametrize("family", FAMILIES[:3])
def test_the_uniform_criterion_is_the_average_over_quantiles(family):
    model = model_of(family, sigma=0.2)
    average = quad(lambda p: Criterion("quantile", p).weights(model)[1, 1], 0, 1, limit=300)[0]
    assert Criterion("quantile").weights(model)[1, 1] == pytest.approx(average, rel=1e-5)


@pytest.mark.parametrize(
    ("criterion", "values"), [("log-quantile", (3.5826, 3.4866)), ("quantile", (0.1802, 0.1497))]
)
def test_the_papers_example(criterion, values):
    search = plan_test(NORMAL, **PAPER, criterion=criterion)
    assert (search.best.units, search.best.failures, search.best.time) == (6, 6, pytest.approx(2.8))
    assert [plan.information for plan in search.plans[5:7]] == pytest.approx(values, abs=5e-5)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("probability", [0.2, None])
def test_the_criterion_is_the_delta_method_variance_of_a_quantile(family, probability):
    model = model_of(family, mu=1.7, sigma=0.2)
    z, costs = np.log(scipy_law(family, 0, 1).ppf(0.2)), PAPER | {"time_cost": 2, "unit_cost": 30}
    for criterion, power in (("log-quantile", 0), ("quantile", 1)):
        best = plan_test(model, **costs, criterion=criterion, quantile=probability).best
        design = Design(best.units, f"min(X{best.failures}, {best.time})")
        covariance = np.linalg.inv(Outcomes(design, model).expected.information)

        def variance(z, covariance=covariance, power=power):
            gradient = np.array([1, z])[: len(covariance)] * np.exp(1.7 + model.sigma * z) ** power
            return gradient @ covariance @ gradient

        expected = variance(z) if probability else STANDARD[family].expect(variance, lb=-50, ub=50)
        assert 1 / best.information == pytest.approx(expected, rel=1e-5)


def spend_everything(model, units, quota, charge, budget, time_cost, unit_cost, failure_cost):
    """The information and deadline of the longest affordable test, from the costs' definition."""

    def outcome(deadline):
        expected = Outcomes(Design(units, f"min(X{quota}, {deadline})"), model).expected
        time = deadline if charge == "deadline" else expected.duration
        cost = time_cost * time + unit_cost * units + failure_cost * expected.failures
        return expected.information, cost - budget

    endless = outcome(1e5)[1] < 0
    deadline = 1e5 if endless else np.exp(brentq(lambda x: outcome(np.exp(x))[1], -4, np.log(1e5)))
    return 1 / np.trace(np.linalg.inv(outcome(deadline)[0])), np.inf if endless else deadline


@pytest.mark.parametrize(
    ("charge", "time_cost", "failure_cost"),
    [("expected", 5, 0), ("expected", 5, 3), ("deadline", 2, 6), ("deadline", 5, 0)],
)
def test_the_search_finds_what_trying_every_plan_finds(charge, time_cost, failure_cost):
    model, stops_early = Lifetime("lognormal", 0.6, 0.8), False
    costs = {"budget": 60, "time_cost": time_cost, "unit_cost": 7, "failure_cost": failure_cost}
    search = plan_test(model, charge=charge, **costs)
    assert [plan.units for plan in search.plans] == list(range(1, 9))
    for n, plan in enumerate(search.plans, 1):
        every = [spend_everything(model, n, r, charge, **costs) for r in range(1, n + 1)]
        assert (plan.information, plan.time) == pytest.approx(every[plan.failures - 1], rel=1e-5)
        assert plan.information == pytest.approx(max(every)[0], rel=1e-3)
        time = plan.time if charge == "deadline" else plan.expected_duration
        spent = time_cost * time + 7 * n + failure_cost * plan.expected_failures
        assert plan.cost == pytest.approx(spent)
        assert spent < 60 if plan.time == np.inf else spent == pytest.approx(60)
        stops_early |= plan.information > 1.005 * every[-1][0]
    assert search.best.information == max(plan.information for plan in search.plans)
    assert stops_early == (charge == "expected" or failure_cost > 0)


def test_the_printed_search():
    steps = []
    search = plan_test(NORMAL, budget=200, time_cost=40, unit_cost=8, progress=steps.append)
    best, text = search.best, str(search)
    assert sum(steps) == len(search.plans) == 24
    assert f"test {best.units} units until failure {best.units} or time {best.time:g}." in text
    assert "log quantile, averaged over p; time is charged by the full deadline" in text
    rows = {int(units): row for units, row in printed_rows(text).items() if units.isdigit()}
    assert list(rows) == list(range(best.units - 5, best.units + 6))
    figures = best.time, best.information, best.expected_failures, best.expected_duration, best.cost
    assert numbers(rows[best.units])[:6] == close([best.failures, *figures])


def test_a_plan_that_can_afford_to_wait():
    costs = {"budget": 10, "time_cost": 0.01, "unit_cost": 3, "charge": "expected"}
    search = plan_test(Lifetime("exponential", np.log(2)), **costs, quantile=0.3)
    best = search.to_dict()["best"]
    assert (best["time"], best["information"]) == (None, pytest.approx(3))
    assert best["cost"] == pytest.approx(9 + 0.01 * 2 * (1 + 1 / 2 + 1 / 3))
    assert "no deadline" in best["reason"] and "failure 3, with no deadline" in str(search)
    assert "at p = 0.3; time is charged by expected duration" in str(search)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budget": 0}, "^budget must be a positive"),
        ({"time_cost": -1}, "the time cost must be"),
        ({"unit_cost": 0}, "the unit cost must be"),
        ({"failure_cost": -0.5}, "failure cost must be 0 or more"),
        ({"failure_cost": np.inf}, "failure cost must be 0 or more"),
        ({"charge": "expectd"}, "Did you mean 'expected'"),
        ({"criterion": "quantil"}, "Did you mean 'quantile'"),
        ({"quantile": 1}, "between 0 and 1"),
        ({"time_cost": 1e30}, "long enough to see a failure"),
    ],
)
def test_bad_costs_and_criteria(change, message):
    with pytest.raises(LifetestError, match=message):
        plan_test(NORMAL, **PAPER | change)


def test_refusals():
    with pytest.raises(LifetestError, match="buys no test"):
        plan_test(NORMAL, budget=12, time_cost=10, unit_cost=12)
    with pytest.raises(LifetestError, match="diverges"):
        plan_test(Lifetime("loglogistic", 0, 0.5), **PAPER, criterion="quantile")
    with pytest.raises(LifetestError, match="overflows"):
        plan_test(Lifetime("lognormal", -310, 1), **PAPER, criterion="quantile")
