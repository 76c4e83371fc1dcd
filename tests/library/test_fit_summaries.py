"""What a fit reports beside its estimates: Wald limits, bands, the AIC and the comparison."""

import numpy as np
import pytest
from scipy import stats

from helpers import (
    FAMILIES,
    climb,
    numerical_covariance,
    scipy_fit,
    scipy_law,
    scipy_loglik,
    stopped_at,
)
from lifetest import fit, fit_palt
from shown import close, numbers, printed_rows

SAMPLE = stopped_at([1.5, 2.2, 2.6, 3.4, 3.9], 4, 7)
HOT = stopped_at([0.4, 0.9, 1.1, 1.6], 2, 1)


def delta_method(function, point, covariance, level):
    """The value, with its limits."""
    steps = 1e-6 * np.eye(len(point))
    slope = np.array([function(*(point + h)) - function(*(point - h)) for h in steps]) / 2e-6
    margin = stats.norm.isf((1 - level) / 2) * np.sqrt(slope @ covariance @ slope)
    return function(*point) + np.array([0, -margin, margin])


def triple(estimate):
    return [estimate.estimate, estimate.lower, estimate.upper]


@pytest.fixture(scope="module", params=FAMILIES[:3])
def peer(request):
    return request.param, *scipy_fit(SAMPLE, request.param, [1.5, 0.5])


@pytest.mark.parametrize("level", [0.8, None])
def test_wald_limits_follow_the_delta_method_at_any_level(peer, level):
    family, *found = peer
    options, standard = {"level": level} if level else {}, scipy_law(family, 0, 1)

    def limits(function):
        return delta_method(function, *found, level or 0.95)

    def life(mu, sigma):
        return scipy_law(family, mu, sigma).ppf(0.2)

    logged, plain = (fit(SAMPLE, family, interval=i, **options) for i in ("wald", "wald-plain"))
    assert triple(logged.parameters["mu"]) == close(limits(lambda mu, _: mu))
    assert np.log(triple(logged.parameters["shape"])) == close(
        limits(lambda _, s: -np.log(s)), 1e-4
    )
    assert np.log(triple(logged.quantile(0.2))) == close(limits(lambda *p: np.log(life(*p))))
    assert triple(plain.quantile(0.2)) == close(limits(life))
    z = limits(lambda mu, sigma: (np.log(2) - mu) / sigma)
    assert triple(logged.reliability(2)) == close(standard.sf(np.exp(z[[0, 2, 1]])))
    assert logged.probability_band(np.array([2.0]))[:, 0] == close(z, abs=1e-5)


def test_the_band_of_an_accelerated_group():
    def loglik(use, hot, sigma):
        pairs = ((SAMPLE, use), (HOT, hot))
        return sum(scipy_loglik(sample, "weibull", mu, sigma) for sample, mu in pairs)

    point = climb(loglik, [1.6, 0.4, 0.4])
    covariance = numerical_covariance(loglik, point)
    result = fit_palt({"use": SAMPLE, "hot": HOT}, "use", level=0.9)
    band = delta_method(lambda _, mu, sigma: (np.log(0.6) - mu) / sigma, point, covariance, 0.9)
    assert result.probability_band(np.array([0.6]), 1)[:, 0] == close(band)
    factor = delta_method(lambda use, hot, _: use - hot, point, covariance, 0.9)
    assert triple(result.parameters["acceleration"]) == close(np.exp(factor))


@pytest.mark.parametrize(("family", "free"), [("exponential", 1), ("weibull", 2)])
def test_the_aic_counts_the_free_parameters(family, free):
    single, both = fit(SAMPLE, family), fit_palt({"use": SAMPLE, "hot": HOT}, "use", family)
    model = single.distribution
    loglik = scipy_loglik(SAMPLE, family, model.mu, model.sigma)
    assert single.aic == pytest.approx(2 * free - 2 * loglik)
    assert both.aic == pytest.approx(2 * (free + 1) - 2 * both.loglik)


def test_a_fit_prints_and_stores_each_number_under_its_name():
    result = fit(SAMPLE, "lognormal", level=0.9)
    text, stored, frame = str(result), result.to_dict(), result.to_frame()
    assert f"log-likelihood {result.loglik:.4f}, AIC {result.aic:.2f}" in text and "\n90% " in text
    assert (stored["level"], stored["units"], stored["failures"]) == (0.9, 12, 5)
    fields = ["estimate", "se", "lower", "upper"]
    for name, value in result.parameters.items():
        expected = close([getattr(value, field) for field in fields])
        assert numbers(printed_rows(text)[name]) == expected
        assert [stored["parameters"][name][field] for field in fields] == expected
        assert list(frame.loc[name, fields]) == expected


def test_a_palt_prints_its_groups_in_their_roles():
    result = fit_palt({"hot": HOT, "cool": SAMPLE}, "cool")
    test, stored = result.common_shape(), result.to_dict()
    assert "use group 'cool' with 12 units" in str(result)
    assert "accelerated group 'hot' with 5 units" in str(result)
    shown = numbers(str(result).partition("Common shape")[2])
    assert shown == close([test.statistic, test.p_value], rel=5e-3)
    assert (stored["use_group"], stored["units"], stored["groups"]["hot"]["failures"]) == (
        "cool",
        17,
        4,
    )
    lone = fit_palt({"hot": stopped_at([1], 1, 3), "cool": SAMPLE}, "cool").common_shape()
    assert np.isnan(lone.p_value) and "group 'hot' alone" in lone.reason
