import numpy as np
import pytest
from scipy import optimize, stats

import lifetest as lt
from formula_peers import PEERS, peer_loglik


@pytest.mark.parametrize(
    "name", ["gamma", "generalized-exponential", "three-parameter-weibull", "birnbaum-saunders"]
)
def test_quantities_and_their_errors_by_the_delta_method(locomotive, name):
    result = lt.fit(locomotive, name)
    values = np.array([one.estimate for one in result.parameters.values()])

    def peer(values):
        law = PEERS[name][0](*values)
        mean, variance = law.moments()
        early, low, median, high = law.ppf([0.05, 0.25, 0.5, 0.75])
        return {
            "MTTF": mean,
            "SD": variance**0.5,
            "B5": early,
            "R(80)": law.sf(80),
            "h(80)": np.exp(law.logpdf(80) - law.logsf(80)),
            "spread": (high - low) / median,
            "twice": 2 * (high - low) / median + np.pi,
            "risk": np.log(1 - law.sf(60.5)),
        }

    defined = {
        "spread": "(quantile(0.75) - B25) / median",
        "twice": "2*spread + pi",
        "risk": "log(F(121/2))",
    }
    found = result.view(*peer(values), quantities=defined)
    steps = np.diag(values * 1e-3)
    pairs = [(peer(values + step), peer(values - step)) for step in steps]
    for key, value in peer(values).items():
        gradient = np.array([up[key] - down[key] for up, down in pairs]) / (2e-3 * values)
        assert found[key].estimate == pytest.approx(value, rel=1e-6)
        assert found[key].se == pytest.approx(
            (gradient @ result.covariance @ gradient) ** 0.5, rel=2e-4
        )


def test_only_a_quantity_that_must_be_positive_has_limits_on_the_log_scale(locomotive):
    result = lt.fit(locomotive, "weibull")
    defined = {"same": "exp(mu) / 1", "gap": "B50 - B10", "rate2": "lambda^(1/alpha)", "m": "mu*2"}
    found = result.view(quantities=defined)
    assert found["same"].upper == pytest.approx(result.parameters["scale"].upper)
    assert 1 / found["rate2"].upper == pytest.approx(result.parameters["scale"].lower)
    for one in (found["gap"], found["m"]):
        assert one.upper - one.estimate == pytest.approx(1.959964 * one.se)
    covariance = result.covariance_of("m", "shape", quantities=defined)
    assert covariance == pytest.approx(2 * result.covariance_of("mu", "shape"))


def test_a_built_in_familys_mean_has_likelihood_limits(locomotive):
    result = lt.fit(locomotive, "lognormal", interval="likelihood")
    mean = result.view("MTTF")["MTTF"]
    for limit in (mean.lower, mean.upper):
        best = optimize.minimize_scalar(
            lambda s, m=limit: (
                -peer_loglik(stats.lognorm(s, scale=m / np.exp(s**2 / 2)), locomotive)
            ),
            bounds=(0.3, 1.5),
        )
        assert 2 * (result.loglik + best.fun) == pytest.approx(3.841459, abs=1e-5)
    exponential = lt.fit(locomotive, "exponential", interval="likelihood")
    tenfold = exponential.view(quantities={"ten": "10*scale"})["ten"]
    assert tenfold.upper == pytest.approx(10 * exponential.parameters["scale"].upper)


@pytest.mark.parametrize("family", ["lomax", "loglogistic"])
@pytest.mark.parametrize(("index", "infinite"), [(0.7, 2), (1.5, 1), (3.5, 0)])
def test_heavy_tails_have_no_mean_or_no_spread(family, index, infinite):
    law = (stats.lomax if family == "lomax" else stats.fisk)(index)
    found = lt.fit(law.ppf((np.arange(200) + 0.5) / 200), family).view("SD", "MTTF")
    assert [one.estimate == np.inf for one in found.values()] == [infinite > 0, infinite > 1]


@pytest.mark.parametrize(
    ("defined", "message"),
    [
        ({"shape": "B10"}, "quantities: shape: this name is taken"),
        ({"MTTF": "B10"}, "is taken"),
        ({"a": "shpe"}, "Did you mean 'shape'"),
        ({"a": "b", "b": "B10"}, "quantities: a: unknown parameter 'b'"),
        ({"a": "2 + pi"}, "does not depend on the parameters"),
        ({"a": "R(scale)"}, r"R\(...\) takes a number"),
        ({"a": "quantile(2)"}, "strictly between 0 and 1"),
        ({"a": "acceleration"}, "needs two groups"),
        (["a"], "a dict of names and formulas"),
    ],
)
def test_bad_quantities(locomotive, defined, message):
    with pytest.raises(lt.LifetestError, match=message):
        lt.fit(locomotive, "gamma").view(quantities=defined)
