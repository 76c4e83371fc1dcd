"""Against the exponential under Type-II censoring, where 2 r MLE / mean is chi-squared."""

import numpy as np
import pytest
from scipy import stats

from lifetest import Design, ExponentialMLE, simulate
from lifetest.simulation.exact_limits import ExactLimits

STUDY = (
    "kind: estimation\nfamily: exponential\ntruth: {scale: 4}\nunits: 12\nscheme: X8\n"
    "replications: 4e4\n"
)
MLE = stats.gamma(8, scale=4 / 8)
RATE = stats.invgamma(8, scale=8 / 4)


@pytest.fixture
def check(write):
    def run(settings, expected):
        summary = simulate(write(STUDY + settings, "study.yaml")).set_index("measure")
        for measure, value in expected.items():
            row = summary.loc[measure]
            assert abs(row.value - value) < 4 * row.mcse < 0.12 * abs(value), measure
        return summary

    return run


def test_measures_of_an_estimate(check):
    bias, mae = RATE.mean() - 0.25, RATE.expect(lambda rate: abs(rate - 0.25))
    rmse = np.sqrt(RATE.var() + bias**2)
    expected = {
        "rmse": rmse,
        "variance": RATE.var(),
        "abs_bias": bias,
        "relative_bias": 4 * bias,
        "relative_abs_bias": 4 * bias,
        "relative_rmse": 4 * rmse,
        "mae": mae,
        "relative_mae": 4 * mae,
        "mean_variance": RATE.moment(2) / 8,
    }
    summary = check(f"parameters: rate\nmeasures: {list(expected)}", expected)
    assert summary.mcse["rmse"] == pytest.approx(
        summary.mcse["mse"] / (2 * summary.value["rmse"]), rel=1e-3
    )


def test_a_negative_bias_has_a_positive_size(check):
    bias = MLE.expect(np.log) - np.log(4)
    expected = {
        "abs_bias": -bias,
        "relative_bias": bias / np.log(4),
        "relative_abs_bias": -bias / np.log(4),
    }
    check(f"parameters: mu\nmeasures: {list(expected)}", expected)


@pytest.mark.parametrize("sided", ["lower", "upper"])
def test_one_sided_bounds(check, sided):
    factor = 1 + (1 if sided == "upper" else -1) * stats.norm.ppf(0.9) / np.sqrt(8)
    coverage = (MLE.sf if sided == "upper" else MLE.cdf)(4 / factor)
    settings = f"level: 90%\nsided: {sided}\nmeasures: [lower, upper]\nintervals: "
    summary = check(settings + "wald-plain", {"coverage": coverage, sided: 4 * factor})
    assert {"length", "lower", "upper"} & set(summary.index) == {sided}
    check(
        settings + "exact",
        {"coverage": 0.9, sided: 32 / stats.gamma.ppf(0.1 if sided == "upper" else 0.9, 8)},
    )


def test_a_lower_bound_for_a_rate_comes_from_the_upper_one_for_the_mean(write):
    def coverage(parameter, sided):
        study = f"{STUDY}intervals: exact\nparameters: {parameter}\nsided: {sided}"
        return simulate(write(study, "study.yaml")).set_index("measure").value["coverage"]

    assert coverage("rate", "lower") == coverage("scale", "upper") != coverage("scale", "lower")


def test_the_length_of_exact_intervals(check):
    low, high = 32 / stats.gamma.ppf([0.975, 0.025], 8)
    check(
        "intervals: exact\nmeasures: [length, lower]",
        {"length": high - low, "lower": low, "coverage": 0.95},
    )


def test_interpolated_exact_limits_are_the_computed_ones():
    design = Design(6, "min(X4, 1)")
    estimates = np.exp(np.random.default_rng(0).uniform(-1, np.log(5.9), 400))
    found = np.exp(ExactLimits(design, 0.9).limits(np.log(estimates)))
    expected = np.transpose([ExponentialMLE(design).limits(x, 0.9) for x in estimates[:40]])
    assert found[:, :40] == pytest.approx(expected, rel=3e-4) and np.isinf(expected).any()
