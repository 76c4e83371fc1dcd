import mpmath
import numpy as np
import pytest
from scipy import stats

from helpers import (
    FAMILIES,
    assert_mean,
    climb,
    model_of,
    next_failure_quantile,
    scipy_law,
    scipy_loglik,
    stopped_at,
)
from lifetest import Design, LifetestError, Lifetime, Sample, observe, predict
from lifetest.prediction.calibration import count_limits
from lifetest.prediction.future import Future
from shown import close, numbers, printed_rows

each_family = pytest.mark.parametrize("family", FAMILIES)


def future(model, survivors, stop=1.0):
    return Future.of(model, stop, survivors)


def precise_mean(model, survivors, p):
    """The stop plus the integral of P(Y > y), in 25 digits."""
    survival = {
        "loglogistic": lambda z: 1 / (1 + mpmath.exp(z)),
        "lognormal": lambda z: mpmath.ncdf(-z),
    }.get(model.family.name, lambda z: mpmath.exp(-mpmath.exp(min(z, 9))))

    def integrand(log_time):
        kept = survival((log_time - model.mu) / model.sigma) / survival(-model.mu / model.sigma)
        later = survivors - p + 1
        tail = (
            kept**later if p == 1 else mpmath.betainc(later, p, 0, min(kept, 1), regularized=True)
        )
        return mpmath.exp(log_time) * tail

    middle = float(np.log(future(model, survivors).median(p)[0]))
    edges = [middle * f for f in (0, 0.5, 0.85, 1, 1.15, 1.5, 3, 10, 40)] + [40 * middle + 3000]
    with mpmath.workdps(25):
        return float(1 + mpmath.quad(integrand, edges))


@each_family
@pytest.mark.parametrize(
    ("survivors", "p"), [(1, 1), (12, 3), (12, 12), (1000, 1), (1000, 400), (1000, 1000)]
)
def test_the_mean_agrees_with_high_precision(family, survivors, p):
    model = model_of(family)
    assert future(model, survivors).mean(p)[0] - 1 == pytest.approx(
        precise_mean(model, survivors, p) - 1, rel=2e-6
    )


def test_the_mean_near_and_past_divergence():
    sigma = 0.98
    rest = np.pi * sigma / np.sin(np.pi * sigma) * stats.beta.sf(0.5, 1 + sigma, 1 - sigma)
    assert future(Lifetime("loglogistic", 0, sigma), 1).mean(1)[0] == pytest.approx(
        2 * rest, rel=1e-6
    )
    heavy = future(Lifetime("loglogistic", 0, 2.0), 5)
    assert [np.isinf(heavy.mean(p)[0]) for p in (3, 4, 5)] == [False, True, True]


@each_family
@pytest.mark.parametrize(("survivors", "p"), [(1, 1), (9, 1), (9, 4), (9, 9), (1000, 700)])
def test_the_median_and_intervals_agree_with_brute_force(family, survivors, p):
    model = model_of(family)
    law, ahead = scipy_law(family, model.mu, model.sigma), future(model, survivors)
    levels = np.sort(
        np.random.default_rng(p).random((min(40_000, 3_000_000 // survivors), survivors))
    )
    actual = law.isf(law.sf(1) * (1 - levels[:, p - 1]))
    assert_mean(actual <= ahead.median(p), 0.5)
    intervals = [
        method(p, 0.9)[:, 0] for method in (ahead.pivotal, ahead.highest_density, ahead.shortest)
    ]
    for low, high in intervals:
        assert_mean((low <= actual) & (actual <= high), 0.9)
    below = np.linspace(0, 0.0999, 400)
    ends = law.isf(law.sf(1) * (1 - stats.beta.ppf([below, below + 0.9], p, survivors - p + 1)))
    assert np.ptp(intervals[2]) == pytest.approx(np.ptp(ends, axis=0).min(), rel=1e-3)


@each_family
@pytest.mark.parametrize("p", [1, 2, 6])
def test_the_mlp_is_the_joint_maximum(family, p):
    times, stop, survivors = [0.5, 0.7, 0.8, 1.1, 1.15], 1.2, 6

    def joint(root, mu, sigma=1):
        y, law = stop + root**2, scipy_law(family, mu, abs(sigma))
        between = (p - 1) * np.log(law.sf(stop) - law.sf(y)) if p > 1 else 0
        later = between + law.logpdf(y) + (survivors - p) * law.logsf(y)
        return later + law.logpdf(times).sum()

    best = climb(joint, [0.5, 0.3] if family == "exponential" else [0.5, 0.3, 0.5])
    found = predict(stopped_at(times, stop, survivors), family, next=p, resamples=199).predictions[
        -1
    ]
    assert found.mlp == pytest.approx(stop + best[0] ** 2, abs=1e-6)


def test_the_first_mlp_leaves_the_stop_when_the_density_still_rises():
    """Most units were withdrawn at a time that shows the mode to be well past the stop."""
    sample = Sample([0.8, 0.9, 0.95, 0.97, 1], [True] * 3 + [False] * 2, [1, 1, 1, 200, 1])
    seen = Sample(sample.time[:4], [True] * 3 + [False], sample.count[:4])

    def joint(y, mu, sigma):
        return scipy_loglik(seen, "weibull", mu, sigma) + scipy_law("weibull", mu, sigma).logpdf(y)

    found = predict(sample, "weibull", resamples=199).predictions[0].mlp
    assert found > 1.05
    assert found == pytest.approx(climb(joint, [1.3, 0.3, 0.1])[0], abs=1e-6)


def test_the_locomotive_example(locomotive):
    sample = observe(locomotive, Design(96, "min(X25, 135)"), recensor=True)
    first, _, third = predict(sample, "loglogistic", next=3, resamples=199).predictions
    for item, expected in (
        (first, (112.5, 114.932, 114.202, 112.563, 121.354, 112.5, 119.727)),
        (third, (117.157, 119.791, 119.058, 114.042, 129.675, 113.294, 127.830)),
    ):
        assert (item.mlp, item.bup, item.cmp, *item.pivotal, *item.hdi) == pytest.approx(
            expected, abs=6e-4
        )


def test_calibration_gives_the_exact_exponential_interval():
    """Under Type-II censoring, the scaled next spacing over the MLE is F(2, 2r) (Lawless 1971)."""
    result = predict(stopped_at([1, 2, 4, 7], 7, 6), "exponential", resamples=200_000)
    waits = result.fit.distribution.scale / 6 * stats.f.ppf([0.025, 0.975], 2, 8)
    assert np.subtract(result.predictions[0].calibrated, 7) == pytest.approx(waits, rel=0.04)


def test_counts_of_failures():
    assert count_limits(50, np.array([0.3]), 0.9) == stats.binom.interval(0.9, 50, 0.3)
    rng, covered = np.random.default_rng(0), []
    for seed in range(200):
        lives = rng.weibull(2, 80)
        sample = observe(lives, Design(80, 0.5), recensor=True)
        count = predict(sample, next=0, by=0.8, resamples=199, seed=seed).count
        actual = np.sum((lives > 0.5) & (lives <= 0.8))
        covered.append([low <= actual <= high for low, high in (count.calibrated, count.plug_in)])
    calibrated, plug_in = np.mean(covered, axis=0)
    assert plug_in < 0.85 < 0.9 < calibrated


def test_more_failures_than_survivors(locomotive):
    with pytest.raises(LifetestError, match="only 59 survivors"):
        predict(locomotive, next=60)


@pytest.fixture(scope="module")
def at_80_percent():
    sample = stopped_at([1.5, 2.2, 2.6, 3.4, 3.9], 4, 30)
    return predict(sample, "lognormal", next=2, by=6.5, level=0.8, resamples=499, seed=3)


def test_every_plug_in_result_follows_the_level(at_80_percent):
    model, count = at_80_percent.fit.distribution, at_80_percent.count
    law = scipy_law("lognormal", model.mu, model.sigma)
    for p, item in enumerate(at_80_percent.predictions, 1):
        assert (item.p, item.reason) == (p, None)
        assert [item.cmp, *item.pivotal] == close(
            next_failure_quantile(law, 4, 30, p, [0.5, 0.1, 0.9])
        )
        for ends in (item.hdi, item.shortest):
            below = stats.beta.cdf(1 - law.sf(ends) / law.sf(4), p, 31 - p)
            assert np.ptp(below) == pytest.approx(0.8)
        assert np.ptp(item.shortest) <= np.ptp(item.hdi) + 1e-9 < np.ptp(item.pivotal)
    failing = stats.binom(30, 1 - law.sf(6.5) / law.sf(4))
    assert (count.time, count.expected) == (6.5, pytest.approx(failing.mean()))
    assert count.plug_in == failing.interval(0.8)
    assert count.calibrated[0] < count.plug_in[0] < count.plug_in[1] < count.calibrated[1]


def test_a_prediction_prints_and_stores_each_number_under_its_name(at_80_percent):
    result, stored = at_80_percent, at_80_percent.to_dict()
    opening, points, plug_in, counted = str(result).split("\n\n")
    assert "running at 4, whose failures are predicted: 30.\n" in opening
    assert printed_rows(points)["next"][0] == "calibrated 80% interval"
    for item, entry in zip(result.predictions, stored["predictions"], strict=True):
        first, second = (numbers(printed_rows(part)[str(item.p)]) for part in (points, plug_in))
        assert first == close([*item.calibrated, item.cmp, item.bup, item.mlp])
        assert second == close([*item.pivotal, *item.hdi, *item.shortest])
        assert (entry["bup"], entry["hdi"]) == (item.bup, list(item.hdi))
    count = result.count
    assert numbers(counted) == close(
        [6.5, count.expected, 80, *count.calibrated, *count.plug_in], rel=1e-3
    )
    assert (stored["stop_time"], stored["running"], stored["level"]) == (4, 30, 0.8)
    assert stored["count"]["expected"] == count.expected


def test_the_exponential_count_is_calibrated_over_the_gamma_law_of_its_mle():
    result = predict(stopped_at([1, 2, 4, 7], 7, 60), "exponential", next=0, by=40, level=0.7)
    means = stats.gamma(4, scale=(14 + 7 * 60) / 16).ppf(np.arange(0.5, 2000) / 2000)
    cdf = stats.binom.cdf(np.arange(61)[:, None], 60, -np.expm1(-33 / means)).mean(axis=1)
    assert result.count.calibrated == close(np.searchsorted(cdf, [0.15, 0.85]), abs=1)
    assert result.count.expected == pytest.approx(60 * -np.expm1(-33 * 4 / (14 + 7 * 60)))
    assert result.predictions == []


def test_resamples_that_cannot_calibrate_are_counted_and_explained():
    steps, failures = [], stats.binom(4, -np.expm1(-2 / 7))
    sample = stopped_at([1], 2, 3)
    result = predict(sample, "exponential", next=3, resamples=4000, progress=steps.append)
    assert sum(steps) == 4000 + 3
    for p, item in enumerate(result.predictions, 1):
        lost = failures.pmf(0) + failures.sf(4 - p)
        assert item.unusable_resamples == pytest.approx(4000 * lost, abs=130)
        assert f"{item.unusable_resamples} resamples had no MLE or too few" in item.reason
        assert ("rises to the end" in item.reason) == (p == 3)
        assert f"next {p}: {item.reason}" in str(result)
    assert numbers(result.calibration)[-1] == pytest.approx(4000 * failures.pmf(0), abs=130)


def test_an_infinite_mean_has_its_reason():
    result = predict(stopped_at([0.01, 0.5, 9], 20, 4), "loglogistic", next=2, resamples=199)
    assert 3 < result.fit.distribution.sigma < 4
    assert ["mean is infinite" in str(item.reason) for item in result.predictions] == [False, True]


def test_inspections_get_plug_in_predictions_only():
    status = ["interval", "interval", "censored", "censored"]
    result = predict(Sample([1, 2, 2.5, 3], status, [2, 3, 4, 9], end=[2, 3, 9, 9]), next=2, by=5)
    assert result.calibration.startswith("none, because") and "count as withdrawn" in str(result)
    assert np.isnan([*result.predictions[1].calibrated, *result.count.calibrated]).all()
    assert "no resample could calibrate" in result.predictions[1].reason
    model = result.fit.distribution
    assert result.count.expected == pytest.approx(9 * (1 - model.survival(5) / model.survival(3)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"next": 0}, "1 or more, not 0"),
        ({"next": -1, "by": 5}, "1 or more"),
        ({"by": 4}, "not after the stop"),
        ({"by": np.inf}, "not after the stop"),
        ({"level": 1}, "between 0 and 1"),
        ({"next": 5001}, "failures to predict: 5,001 is over"),
        ({"next": 101, "resamples": 10**6}, "times resamples: 101,000,000 is over"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(LifetestError, match=message):
        predict(stopped_at([1, 2, 3], 4, 6000), **options)


def test_data_with_nothing_left_to_predict():
    with pytest.raises(LifetestError, match="cannot predict 1 more failures: only 0"):
        predict([1, 2, 3], next=0, by=9)
    with pytest.raises(LifetestError, match="not for records"):
        predict(observe([1, 2, 3], Design(2, 5, records=True)))
