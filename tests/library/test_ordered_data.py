import numpy as np
import pytest
from scipy.linalg import expm

from helpers import FAMILIES, assert_mean, climb, model_of, scipy_law
from lifetest import Design, LifetestError, Outcomes, Sample, fit, observe
from lifetest.model.counters import counter_pmf
from lifetest.model.draw import draw_tests


def test_progressive_censoring_agrees_with_withdrawing_real_units():
    removals, rng, model = [3, 0, 2, 1], np.random.default_rng(0), model_of("lognormal")
    alive = scipy_law("lognormal", model.mu, model.sigma).rvs((40_000, 10), rng)
    for leaving in removals:
        alive = np.sort(alive)
        last, alive = alive[:, 0], rng.permuted(alive[:, 1:], axis=1)[:, leaving:]
    design = Design(removals=removals)
    outcomes = Outcomes(design, model)
    for stops in (last, np.exp(draw_tests(design, model, rng, 40_000).log_stop)):
        assert_mean(stops, outcomes.expected.duration)
        assert_mean(stops <= 1.4, outcomes.duration_cdf(1.4))


def test_records_agree_with_the_records_of_a_sequence():
    model = model_of("weibull")
    values = scipy_law("weibull", model.mu, model.sigma).rvs(
        (200, 20_000), np.random.default_rng(1)
    )
    counts = ((values == np.maximum.accumulate(values)) & (values <= 1.8)).sum(axis=0)
    design = Design(1, 1.8, records=True)
    drawn = draw_tests(design, model, np.random.default_rng(2), 20_000).failures
    for count, probability in enumerate(Outcomes(design, model).failure_pmf()[:5]):
        assert_mean(counts == count, probability)
        assert_mean(drawn == count, probability)


def test_counters_solve_the_forward_equations():
    gammas, hazards = np.array([40, 7.5, 7.5, 9, 0.3]), np.array([0, 0.01, 0.4, 6])
    generator = np.diag(-np.append(gammas, 0)) + np.diag(gammas, 1)
    expected = np.array([expm(generator * hazard)[0] for hazard in hazards]).T
    assert counter_pmf(Design(gammas=gammas), hazards, 6) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("gammas", [[12, 8, 7, 3, 2], [2] * 5, [3, 4.5, 2, 2.5, 1.5]])
def test_fits_maximise_the_likelihood_of_theorem_5_3(family, gammas):
    times, stop, at_risk = np.array([0.3, 0.8, 1.1, 1.6]), 1.9, np.array(gammas)

    def loglik(mu, sigma=1):
        law = scipy_law(family, mu, sigma)
        powers = at_risk[:-1] - at_risk[1:] - 1
        return law.logpdf(times).sum() + powers @ law.logsf(times) + at_risk[-1] * law.logsf(stop)

    result = fit(observe(times, Design(scheme=stop, gammas=gammas)), family)
    best = climb(loglik, [0.3] if family == "exponential" else [0.3, 0.7])
    assert result.distribution.mu == pytest.approx(best[0], abs=1e-6)
    assert result.loglik == pytest.approx(loglik(*best))


def test_left_censoring_counts_failures_after_it():
    model, rng = model_of("loglogistic"), np.random.default_rng(3)
    lives = np.sort(scipy_law("loglogistic", model.mu, model.sigma).rvs((12, 30_000), rng), axis=0)
    last = np.minimum((lives <= 0.7).sum(axis=0) + 4, 12) - 1
    stops = np.minimum(lives[last, np.arange(30_000)], 1.5)
    drawn = draw_tests(Design(12, "min(X4, 1.5)", left_censor=0.7), model, rng, 30_000)
    assert_mean(np.exp(drawn.log_stop) - stops, 0)
    assert_mean(drawn.failures - (lives <= stops).sum(axis=0), 0)


@pytest.mark.parametrize(
    ("data", "design", "message"),
    [
        ([1, 2, 3], Design(9, "X2"), "--recensor"),
        ([1, 2, 3], Design(9, "max(X5, 2)"), "runs until failure 5"),
        ([1, 2, 3], Design(2), "more than 2"),
        (Sample([1, 5], [True, False]), Design(2, 4), "listed at 5"),
        (Sample([1, 3], [True, False]), Design(2, 4), "survivors leave at 3"),
    ],
)
def test_data_that_contradict_the_design(data, design, message):
    with pytest.raises(LifetestError, match=message):
        observe(data, design)
