import numpy as np
import pytest
from scipy import stats

from lifetest.audit.bands import band, mean_limits, with_unseen_tails
from lifetest.simulation.series import Key, Series
from lifetest.simulation.tally import Tally
from shown import close

OURS, TAILS = 200_000, np.array([0.002, 0.998])


def quantiles(law, count=OURS):
    """A sample without sampling error."""
    return law.ppf((np.arange(count) + 0.5) / count)


def band_of(values, measure, size, series="error", truth=0):
    tally = Tally()
    tally.add(0, Series(Key("", "", "", series), np.asarray(values, float), truth), True)
    return band(tally, series, measure, size / len(values), TAILS[0])


@pytest.mark.parametrize(("measure", "centre"), [("mean", 9), ("bias", 2)])
def test_a_skewed_mean(measure, centre):
    found = band_of(quantiles(stats.gamma(3, -4, 2)), measure, 12, truth=7)
    exact = stats.gamma(36, centre - 6, 2 / 12)
    assert [found.value, found.se] == close([centre, exact.std()], rel=1e-3)
    assert [found.low, found.high] == close(exact.ppf(TAILS), abs=0.02)


@pytest.mark.parametrize(("series", "measure"), [("error", "mse"), ("prediction_error", "mspe")])
def test_a_mean_square_is_noncentral_chi_squared(series, measure):
    found = band_of(quantiles(stats.norm(1.5, 2)), measure, 40, series, truth=7)
    exact = stats.ncx2(40, 40 * 1.5**2 / 4, scale=4 / 40)
    assert [found.value, found.se] == close([exact.mean(), exact.std()], rel=1e-3)
    assert [found.low, found.high] == close(exact.ppf(TAILS), rel=0.01)


@pytest.mark.parametrize("size", [5000, 15_000])
def test_our_own_error_widens_the_band(size):
    found = band_of(quantiles(stats.norm(3, 2), 5000), "mean", size)
    difference = stats.norm(0, 2 * np.sqrt(1 / size + 1 / 5000))
    assert np.subtract([found.low, found.high], 3) == close(difference.ppf(TAILS), rel=0.01)


@pytest.mark.parametrize(
    ("hits", "trials", "size"), [(1860, 2000, 500), (40, 40, 900), (0, 30, 700), (3, 10, 20)]
)
def test_a_coverage_is_beta_binomial(hits, trials, size):
    found = band_of(np.arange(trials) < hits, "coverage", size, "coverage")
    exact = stats.betabinom(size, hits + 0.5, trials - hits + 0.5)
    assert [found.low, found.value, found.high] == close(
        [exact.ppf(TAILS[0]) / size, hits / trials, exact.isf(TAILS[0]) / size]
    )


def test_replicates_without_a_value_shrink_the_papers_study_too():
    values = quantiles(stats.norm(), 20_000)
    whole = band_of(values, "mean", 100)
    assert band_of(np.append(values, values * np.nan), "mean", 200) == whole


def test_degenerate_series():
    constant = band_of([0.4] * 50, "failure_share", 10, "failure_share")
    assert [constant.low, constant.value, constant.high] == close([0.4] * 3)
    lone = band_of([3, np.nan, np.nan], "mean", 10)
    assert np.isnan([lone.low, lone.value, lone.high]).all()
    pair = band_of([3, 5], "sd", 2)
    assert 0 <= pair.low <= pair.value == pytest.approx(2**0.5) and pair.high >= pair.value


@pytest.mark.parametrize("shape", [0.01, 0.3])
@pytest.mark.parametrize("sign", [1, -1])
def test_unseen_tails_continue_a_generalized_pareto(shape, sign):
    seen = quantiles(law := stats.genpareto(shape, scale=2.5))
    values, counts = with_unseen_tails(sign * seen, np.ones(OURS))
    beyond = sign * values > seen.max()
    assert [counts[beyond].sum(), counts.sum()] == close([1, OURS + 2])
    left = 1 - np.cumsum(counts[beyond])[:16]
    excess = sign * values[beyond][:16] - seen.max()
    assert excess == close(law.isf(law.sf(seen.max()) * left) - seen.max(), rel=0.15)


def test_a_rare_wild_value_counts_only_if_a_study_could_well_meet_it():
    values = np.array([-1, 1, 1e6])
    for wild, expected in (
        (1e-4, 1e6 / 100),
        (1e-6, 2 * stats.binom.isf(0.002, 100, 0.5) / 100 - 1),
    ):
        for sign in (1, -1):
            limits = mean_limits(sign * values, np.array([0.5, 0.5, wild]), 100, 0.002)
            assert max(sign * limits) == pytest.approx(expected, rel=0.03)
