import numpy as np
import pytest
from scipy.integrate import quad

from helpers import FAMILIES, assert_mean, brute_force_tests, model_of, scipy_law
from lifetest import Design, LifetestError, Lifetime, Outcomes, parse_scheme, plan_test
from lifetest.planning.criteria import Criterion
from lifetest.planning.search import Costs, affordable_plan

NORMAL = Lifetime("lognormal", 0, 1)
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


@pytest.mark.parametrize("charge", ["expected", "deadline"])
def test_the_search_finds_what_trying_every_plan_finds(charge):
    costs, weights = Costs(60, 10, 4, 3, charge), Criterion().weights(NORMAL)
    every = [
        affordable_plan(NORMAL, costs, weights, n, r) for n in range(1, 15) for r in range(1, n + 1)
    ]
    best = plan_test(
        NORMAL, budget=60, time_cost=10, unit_cost=4, failure_cost=3, charge=charge
    ).best
    assert best.information == pytest.approx(max(plan.information for plan in every), rel=1e-6)
    assert best.cost <= 60 * (1 + 1e-8)
    assert charge == "deadline" or best.failures < best.units


def test_refusals():
    with pytest.raises(LifetestError, match="buys no test"):
        plan_test(NORMAL, budget=12, time_cost=10, unit_cost=12)
    with pytest.raises(LifetestError, match="diverges"):
        plan_test(Lifetime("loglogistic", 0, 0.5), **PAPER, criterion="quantile")
