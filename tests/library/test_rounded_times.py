"""The goodness-of-fit test keeps its size when times are rounded, and still has power."""

import numpy as np
import pytest

from lifetest import Design, Sample, fit, observe

INSPECTIONS = np.array([1, 2, 4, 8, 12, 18, 24, 36, 60, 300])
ROUNDINGS = {
    "up to a month": np.ceil,
    "to the nearest month": lambda t: np.maximum(np.round(t), 1),
    "to one digit": lambda t: np.array([float(f"{one:.1g}") for one in t]),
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
        ("to one digit", 3, "weibull"),
        ("up to an inspection", 1.5, "weibull"),
    ],
)
def test_the_true_model_is_rejected_no_more_than_it_should_be(case):
    found = p_values(*case)
    assert (found <= 0.05).sum() <= 6  # exceeded with probability 0.003 by a test of size 5%
    assert 0.35 < found.mean() < 0.75


def test_a_wrong_model_is_still_rejected():
    assert (p_values("up to a month", 2, "lognormal", samples=12) <= 0.05).mean() > 0.5


def test_empty_cells_count_against_the_model():
    """A grouped likelihood-ratio test gives p near 1e-22."""
    sample = Sample([24, 96, 120, 130], [True, True, True, False], [40, 1, 29, 30])
    test = fit(sample, resamples=199).goodness_of_fit()
    assert test.p_value == 1 / 200 and "rounded" in test.replayed


def test_the_distance_is_taken_at_the_ends_of_the_cells():
    """Counts that halve are just what an exponential gives when its times are rounded up."""
    sample = Sample([1, 2, 3, 4, 4], [True] * 4 + [False], [64, 32, 16, 8, 8])
    test = fit(sample, "exponential", resamples=19).goodness_of_fit()
    assert test.distance < 1e-6 and test.p_value == 1


def test_too_few_cells_give_no_test(cli, write):
    result = cli.json("fit", write("time,count\n24,40\n120,30"), "--family", "weibull")
    assert "any model would fit" in result["goodness_of_fit"]["reason"]


def test_a_rare_tie_changes_nothing(locomotive):
    assert "rounded" not in fit(locomotive, resamples=19).goodness_of_fit().replayed
