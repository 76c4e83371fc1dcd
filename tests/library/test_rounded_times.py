"""The goodness-of-fit test keeps its size when times are rounded, and still has power."""

import numpy as np
import pytest

from lifetest import Design, Sample, fit, observe

INSPECTIONS = np.array([1, 2, 4, 8, 12, 18, 24, 36, 60, 300])
ROUNDINGS = {
    "up to a month": np.ceil,
    "to the nearest month": lambda t: np.maximum(np.round(t), 1),
    "up to an inspection": lambda t: INSPECTIONS[np.searchsorted(INSPECTIONS, t)],
}


def p_values(rounding, shape, family, stop=1000, samples=40):
    rng, found = np.random.default_rng(0), []
    for seed in range(samples):
        times = ROUNDINGS[rounding](12 * rng.weibull(shape, 150))
        sample = observe(times, Design(150, stop), recensor=True)
        found.append(fit(sample, family, resamples=19, seed=seed).goodness_of_fit().p_value)
    return np.array(found)


@pytest.mark.parametrize(
    "case",
    [
        ("up to a month", 2, "weibull"),
        ("up to a month", 1, "exponential"),
        ("to the nearest month", 1, "exponential", 10),
        ("up to an inspection", 1.5, "weibull"),
    ],
)
def test_the_true_model_is_rejected_no_more_than_it_should_be(case):
    found = p_values(*case)
    assert (found <= 0.05).sum() <= 6  # exceeded with probability 0.003 by a test of size 5%
    assert 0.35 < found.mean() < 0.75


def test_a_wrong_model_is_still_rejected():
    assert (p_values("up to a month", 2, "lognormal", samples=12) <= 0.05).mean() > 0.5


def test_the_distance_runs_to_the_middle_of_each_tie():
    result = fit(Sample([1, 2, 3, 4], count=[10, 20, 10, 10]), resamples=19)
    gaps = result.distribution.cdf([1, 2, 3, 4]) - np.array([5, 20, 35, 45]) / 50
    test = result.goodness_of_fit()
    assert test.distance == pytest.approx(abs(gaps).max()) and "rounded" in test.replayed


def test_a_rare_tie_changes_nothing(locomotive):
    assert "rounded" not in fit(locomotive, resamples=19).goodness_of_fit().replayed
