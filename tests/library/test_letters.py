"""A paper's own letters, further quantities, and removals as papers write them."""

import numpy as np
import pytest
from scipy import stats

from helpers import FAMILIES, scipy_law, stopped_at
from lifetest import Design, LifetestError, Lifetime, fit, simulate

SAMPLE = stopped_at([3, 4, 4.5, 5, 6.5, 7], 7.5, 3)


@pytest.mark.parametrize(
    ("family", "letters", "function", "cdf"),
    [
        (
            "weibull",
            {"a": "shape", "b": "scale"},
            "1 - exp(-(t/b)^a)",
            1 - np.exp(-((2 / 3) ** 0.7)),
        ),
        ("weibull", {"a": "shape", "b": "rate"}, "1 - exp(-(b t)^a)", 1 - np.exp(-(6**0.7))),
        ("weibull", {"a": "shape", "b": "rate^shape"}, "1 - exp(-b t^a)", 1 - np.exp(-3 * 2**0.7)),
        (
            "weibull",
            {"a": "shape", "b": "scale ^ shape"},
            "1 - exp(-(t^a/b))",
            1 - np.exp(-(2**0.7) / 3),
        ),
        (
            "weibull",
            {"a": "sigma", "b": "scale"},
            "1 - exp(-(t/b)^(1/a))",
            1 - np.exp(-((2 / 3) ** (1 / 0.7))),
        ),
        (
            "lognormal",
            {"a": "sigma^2", "b": "mu"},
            "Phi((log t - b)/sqrt(a))",
            stats.norm.cdf(np.log(2), 3, 0.7**0.5),
        ),
    ],
)
def test_letters_give_the_printed_function_and_back(family, letters, function, cdf):
    model = Lifetime.from_parameters(family, {"a": 0.7, "b": 3}, letters)
    assert model.cdf(2) == pytest.approx(cdf)
    assert model.family.notation("ab", letters).distribution_function() == f"F(t) = {function}"
    result = fit(SAMPLE, family)
    values = {name: one.estimate for name, one in result.view("a", "b", letters=letters).items()}
    assert Lifetime.from_parameters(family, values, letters).cdf(2) == pytest.approx(
        result.distribution.cdf(2)
    )


@pytest.mark.parametrize(
    ("truth", "function", "mean"),
    [
        ("{theta: 4}", "t/theta", 4),
        ("{mean: 4}", "t/mean", 4),
        ("{lambda: 4}", "lambda t", 0.25),
        ("{rate: 4}", "rate t", 0.25),
        ("{theta: 4}\nletters: {theta: rate}", "theta t", 0.25),
        ("{sigma: 4}\nletters: {sigma: mean}", "t/sigma", 4),
    ],
)
def test_an_exponentials_letters_in_a_study(write, truth, function, mean):
    study = f"kind: estimation\nfamily: exponential\nunits: 1\nreplications: 4000\ntruth: {truth}"
    summary = simulate(write(study, "study.yaml")).set_index("measure")
    assert summary.value["duration"] == pytest.approx(mean, rel=0.06)
    assert set(summary.distribution_function) == {f"F(t) = 1 - exp(-{function})"}
    assert summary.value["mean"] - summary.value["bias"] == pytest.approx(4)


def test_a_letter_for_the_acceleration_changes_only_its_name(write):
    study = "kind: palt\nfamily: loglogistic\nunits: 20\nshare: 0.5\nreplications: 50\ntruth: "
    own, plain = (
        simulate(write(study + "{alpha: 1, lambda: 2.5}\n" + text, "study.yaml"))
        for text in (
            "letters: {beta: acceleration}\ngrid: {beta: 1.5}",
            "grid: {acceleration: 1.5}",
        )
    )
    assert sorted(own.value) == sorted(plain.value) and "beta" in set(own.parameter)


@pytest.mark.parametrize(
    ("values", "letters", "message"),
    [
        ({"theta": 2, "shape": 1}, None, "unknown parameter 'theta'"),
        ({"a": 2, "b": 1}, {"a": "scale", "b": "rate"}, "needs one of"),
        ({"a": 2, "shape": 1}, {"a": "mean"}, "only of the exponential"),
        ({"a": 2, "shape": 1}, {"a": "scael"}, "Did you mean 'scale'"),
        ({"alpha": 2, "beta": 1}, {"alpha": "scale"}, "unknown parameter 'beta'"),
    ],
)
def test_letters_that_do_not_fix_the_model(values, letters, message):
    with pytest.raises(LifetestError, match=message):
        Lifetime.from_parameters("weibull", values, letters)


@pytest.mark.parametrize("family", FAMILIES)
def test_moments_and_the_hazard_by_the_delta_method(family):
    result = fit(SAMPLE, family)
    quantities = {
        "MTTF": lambda law: law.mean(),
        "SD": lambda law: law.std(),
        "h(5)": lambda law: law.pdf(5) / law.sf(5),
        "rate": lambda law: 1 / law.kwds["scale"],
    }
    point, gradients = np.array([result.distribution.mu, result.distribution.sigma]), {}
    for name, found in result.view(*quantities).items():

        def value(at, name=name):
            return quantities[name](scipy_law(family, *at))

        gradients[name] = g = (
            np.array([value(point + d) - value(point - d) for d in 1e-6 * np.eye(2)]) / 2e-6
        )
        assert found.estimate == pytest.approx(value(point))
        assert found.se == pytest.approx(np.sqrt(g @ result.covariance @ g), rel=1e-6)
    expected = gradients["MTTF"] @ result.covariance @ gradients["rate"]
    assert result.covariance_of("MTTF", "rate") == pytest.approx(expected, rel=1e-6)


def test_an_infinite_mean_is_said_to_be_so_and_counted(write):
    found = fit([0.01, 1, 300], "loglogistic").view("MTTF")["MTTF"]
    assert found.estimate == np.inf and "too heavy" in found.reason
    study = "kind: estimation\nfamily: loglogistic\nunits: 5\nreplications: 200\n"
    study += "parameters: MTTF\ntruth: "
    summary = simulate(write(study + "{mu: 0, sigma: 0.8}", "s.yaml")).set_index("measure")
    assert 0 < summary.value["infinite_estimate"] == 200 - summary.replications["mean"]
    with pytest.raises(LifetestError, match="the true MTTF is infinite"):
        simulate(write(study + "{mu: 0, sigma: 1}", "s.yaml"))
    light = study.replace("units: 5", "units: 40") + "{mu: 0, sigma: 0.2}\nintervals: likelihood"
    values = simulate(write(light, "s.yaml")).set_index("measure").value
    assert values["coverage"] == pytest.approx(0.95, abs=0.04) and values["no_interval"] == 0


@pytest.mark.parametrize("text", ["2, 0*3, 3", "(2,0 * 3,3)", "2 0∗2 0 5*0 3"])
def test_repeated_removals(cli, write, text):
    expected = Design(removals=[2, 0, 0, 0, 3]).content()
    assert Design(removals=text).content() == expected
    result = cli.json("fit", write("1 2 4 5 7"), "--removals", text, "--family", "exponential")
    assert result["parameters"]["scale"]["estimate"] == pytest.approx((19 + 2 + 21) / 5)


def test_repeated_removals_in_a_study(write):
    study = "kind: estimation\nfamily: exponential\ntruth: {mean: 2}\nreplications: 9\nremovals: "
    first, *others = (
        list(simulate(write(study + text, "s.yaml")).value)
        for text in ("[2, 0, 0, 3]", "2, 0*2, 3", "[2, 0*2, 3]")
    )
    assert others == [first, first]
    with pytest.raises(LifetestError, match="over the limit"):
        Design(removals="0*1e12")
