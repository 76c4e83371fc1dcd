"""Mixtures, closed ranges, and likelihoods with more than one peak."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import lifetest as lt
from formula_peers import simplex


def positive(names):
    return dict.fromkeys(names, "positive")


MIXTURE = {
    "survival": "p*exp(-(t/a)^b) + (1 - p)*exp(-(t/c)^d)",
    "parameters": {"p": [0, 1]} | positive("abcd"),
}
TRANSMUTED = {
    "cdf": "(1 - exp(-t/s)) * (1 + l*exp(-t/s))",
    "parameters": {"l": [-1, 1], "s": "positive"},
}


def shares(count):
    return (np.arange(count) + 0.5) / count


def mixture_mean(p, a, b, c, d):
    return p * a * special.gamma(1 + 1 / b) + (1 - p) * c * special.gamma(1 + 1 / d)


def mixture_survival(t, p, a, b, c, d):
    return p * np.exp(-((t / a) ** b)) + (1 - p) * np.exp(-((t / c) ** d))


@pytest.mark.parametrize("values", [(0.4, 10, 1.5, 1000, 4), (0.4, 1, 30, 1e4, 20)])
def test_expectations_across_the_gap_in_a_mixture(values):
    model = lt.Lifetime.from_parameters(MIXTURE, dict(zip("pabcd", values, strict=True)))
    assert lt.Outcomes(lt.Design(1), model).expected.duration == pytest.approx(
        mixture_mean(*values)
    )
    # Past the eighth failure of twenty, or a deadline in the gap if that is later.
    later = lt.Outcomes(lt.Design(20, "max(X8, 150)"), model).expected.duration

    def running(t):
        return stats.binom.cdf(7, 20, 1 - mixture_survival(t, *values))

    late = values[3]
    rest = integrate.quad(running, 150, 3 * late, points=[0.7 * late, late])[0]
    assert later == pytest.approx(150 + rest)


def test_information_across_the_gap_in_a_mixture():
    values = np.array([0.4, 10, 1.5, 1000, 4])
    model = lt.Lifetime.from_parameters(MIXTURE, dict(zip("pabcd", values, strict=True)))
    log_time = np.linspace(-14, 7.8, 20001)

    def log_pdf(p, a, b, c, d):
        parts = (stats.weibull_min.pdf(np.exp(log_time), k, scale=s) for k, s in ((b, a), (d, c)))
        return np.log(np.dot([p, 1 - p], list(parts)))

    score = np.array([log_pdf(*values + h) - log_pdf(*values - h) for h in np.diag(values * 1e-6)])
    score /= 2e-6 * values[:, None]
    exact = score * np.exp(log_pdf(*values) + log_time) @ score.T * (log_time[1] - log_time[0])
    found = lt.Outcomes(lt.Design(1), model).expected.information
    assert np.diag(found) == pytest.approx(np.diag(exact), rel=1e-5)


def test_the_mean_of_a_fitted_mixture():
    lives = np.append(10 * (-np.log(shares(20))) ** (1 / 1.5), 1000 * (-np.log(shares(20))) ** 0.25)
    result = lt.fit(lives, MIXTURE)
    values = np.array([one.estimate for one in result.parameters.values()])
    steps = np.diag(values * 1e-6)
    slopes = np.array([mixture_mean(*values + h) - mixture_mean(*values - h) for h in steps])
    slopes /= 2e-6 * values
    mean = result.view("MTTF")["MTTF"]
    assert mean.estimate == pytest.approx(mixture_mean(*values))
    assert mean.se == pytest.approx((slopes @ result.covariance @ slopes) ** 0.5)


def test_an_unbounded_likelihood_leaves_the_best_local_maximum():
    """One hazard can close in on the last failure."""
    additive = {"cumulative_hazard": "(t/a)^b + (t/c)^d", "parameters": positive("abcd")}
    lives = np.minimum(
        3 * (-np.log(shares(30))) ** 1.6, 2 * (-np.log(shares(30)[np.arange(30) * 7 % 30])) ** 0.2
    )
    result = lt.fit(lives, additive)
    assert result.maximum == "local" and "may be unbounded" in str(result)


@pytest.mark.parametrize(
    ("form", "formula", "names", "seed", "kind"),
    [
        ("cumulative_hazard", "(t/a)^b + t/c", "abc", 5, "local"),
        ("cumulative_hazard", "a*t^b + c*t^d", "abcd", 2, "local"),
        ("cdf", "(1 - exp(-(t/s)^k))^a", "ska", 8, "boundary"),
    ],
)
def test_the_kind_of_maximum_does_not_turn_on_rounding(form, formula, names, seed, kind):
    """The first two are unbounded at the last failure. The third nears a power of t, from below."""
    family, rng = {form: formula, "parameters": positive(names)}, np.random.default_rng(seed)
    lives = np.minimum(3 * rng.weibull(0.7, 25), 2 * rng.weibull(4, 25))
    for last_bits in range(4):
        nudged = lives * (1 + last_bits * rng.integers(-4, 5, 25) * 2.2e-16)
        try:
            assert lt.fit(nudged, family).maximum == kind
        except lt.NoEstimateError as error:
            assert error.maximum == kind


def test_a_higher_boundary_beyond_a_dip():
    """As k grows, the exponentiated Weibull tends to a power of t that ends at the last failure."""
    family = {"cdf": "(1 - exp(-(t/s)^k))^a", "parameters": positive("ska")}
    rng, beyond_a_dip = np.random.default_rng(1), 0
    for lives in rng.weibull(2, (12, 20)):
        power = 20 / np.log(lives.max() / lives).sum()
        limit = stats.powerlaw(power, scale=lives.max()).logpdf(lives).sum()
        try:
            assert lt.fit(lives, family).loglik > limit
        except lt.NoEstimateError as error:
            beyond_a_dip += "a lower, local maximum" in str(error)
    assert beyond_a_dip


def test_the_ends_of_a_bounded_range():
    model = lt.Lifetime.from_parameters(TRANSMUTED, {"l": 1, "s": 4})
    assert model.quantile(0.3) == pytest.approx(stats.expon(scale=2).ppf(0.3))
    lives = stats.gamma(6).ppf(shares(20))
    with pytest.raises(
        lt.NoEstimateError, match=r"inside the parameters' ranges.*\(l to -1\)"
    ) as no:
        lt.fit(lives, TRANSMUTED)
    (scale,), _ = simplex(lambda s: stats.exponweib.logpdf(lives, 2, 1, scale=s).sum(), [3])
    assert float(str(no.value).split("l = -1, s = ")[1].split(";")[0]) == pytest.approx(
        scale, rel=1e-5
    )


def test_an_audit_is_wary_of_several_maxima(folder):
    study = {"kind": "estimation", "family": TRANSMUTED, "truth": {"l": 0.5, "s": 2}, "units": 150}
    study |= {"paper_replications": 20, "replications": 200}
    published = "table,row,column,parameter,measure,published\n1,a,b,l,mean,0.95"
    audit = lt.audit_paper(folder(published_csv=published, studies__main_yaml=study), cores=1)
    assert audit.cells.verdict[0] == "unchecked"
    assert audit.summaries["main"].query("measure == 'several_maxima'").value.item() > 5


def test_a_deadline_beyond_the_last_possible_life():
    uniform = {"cdf": "t^a", "parameters": positive("a"), "support": [0, 1]}
    model = lt.Lifetime.from_parameters(uniform, {"a": 1})
    expected = lt.Outcomes(lt.Design(9, "max(X3, 1.5)"), model).expected
    assert (expected.failures, expected.duration) == pytest.approx((9, 0.9))


def test_a_study_may_share_its_family_files_name(folder):
    study = {"kind": "planning", "family": "own.yaml", "truth": {"l": 0.2, "s": 2}, "units": 3}
    path = folder(own_yaml=TRANSMUTED, studies__own_yaml=study) / "studies/own.yaml"
    assert lt.simulate(path).query("measure == 'expected_failures'").value.item() == pytest.approx(
        3
    )


def test_a_single_failure():
    with pytest.raises(lt.NoEstimateError, match="is unbounded"):
        lt.fit([5.0], {"cdf": "1 - exp(-s*t^k)", "parameters": positive("sk")})
    with pytest.raises(lt.NoEstimateError, match="boundary"):
        lt.fit([5.0], "lomax")


def test_a_profile_that_levels_off_at_a_simpler_family():
    """As a falls to 0, the Marshall-Olkin Weibull becomes a log-logistic."""
    family = {
        "survival": "a*exp(-(t/s)^k) / (1 - (1 - a)*exp(-(t/s)^k))",
        "parameters": positive("ask"),
    }
    lives = stats.weibull_min(2).ppf(shares(25))
    result = lt.fit(lives, family, interval="likelihood")
    assert 2 * (result.loglik - lt.fit(lives, "loglogistic").loglik) < 3.84
    assert (result.parameters["a"].lower, result.parameters["s"].upper) == (0, np.inf)


def test_a_fit_where_the_formula_is_no_distribution():
    """The hazard is negative early on, which no failure is there to show."""
    family = {"cumulative_hazard": "a*t + b*t^2", "parameters": {"a": [-0.05, 40], "b": "positive"}}
    scale = 300
    lives = scale * stats.weibull_min(2.3).ppf(shares(40))
    result = lt.fit(lives, family)
    assert result.parameters["a"].estimate < 0 and "the fit is no distribution" in str(result)
    assert "Warning" not in str(lt.fit(scale * stats.weibull_min(1.5).ppf(shares(40)), family))
