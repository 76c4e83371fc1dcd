"""Each kind of study, against theory that is exact for its case."""

import numpy as np
import pytest
from scipy import stats

from lifetest import Design, LifetestError, Lifetime, Outcomes, plan_test, simulate
from lifetest.simulation.study import load_study
from lifetest.simulation.synthetic import synthetic_figures
from shown import close

EXPONENTIAL = {"family": "exponential", "truth": {"scale": 10}}


@pytest.fixture
def run(study_file):
    return lambda kind, **settings: simulate(study_file(kind=kind, **settings))


def row(summary, measure, **wanted):
    rows = summary[(summary[["measure", *wanted]] == [measure, *wanted.values()]).all(axis=1)]
    assert len(rows) == 1
    return rows.iloc[0]


def assert_near(summary, measure, expected, **wanted):
    found = row(summary, measure, **wanted)
    assert abs(found.value - expected) <= 4 * found.mcse + 1e-9, (measure, wanted, found.value)
    assert found.mcse < 0.1 * max(abs(expected), 1)


def test_intervals_for_a_complete_normal_sample_cover_as_students_t_says(run):
    summary = run(
        "estimation",
        family="lognormal",
        truth={"mu": 2, "sigma": 0.5},
        units=6,
        level=0.8,
        parameters=["mu", "sigma", "B50"],
        intervals=["wald", "wald-plain", "likelihood"],
        replications=5000,
    )
    z, sigma = stats.norm.isf(0.1), stats.chi(5, scale=0.5 / 6**0.5)
    for interval, t in (
        ("wald", z * (5 / 6) ** 0.5),
        ("likelihood", (5 * np.expm1(z * z / 6)) ** 0.5),
    ):
        own = {"parameter": "mu", "interval": interval}
        assert_near(summary, "coverage", 2 * stats.t.cdf(t, 5) - 1, **own)
        assert_near(summary, "length", 2 * t * sigma.mean() / 5**0.5, **own)
    margin = np.array([z, -z]) / 12**0.5
    for interval, ends in (("wald", 0.5 * np.exp(-margin)), ("wald-plain", 0.5 / (1 + margin))):
        assert_near(
            summary, "coverage", np.ptp(sigma.cdf(ends)), parameter="sigma", interval=interval
        )
    assert_near(summary, "bias", sigma.mean() - 0.5, parameter="sigma")
    assert_near(summary, "mse", sigma.var() + (sigma.mean() - 0.5) ** 2, parameter="sigma")
    assert_near(summary, "mean", np.exp(2 + 0.25 / 12), parameter="B50")


def test_exact_and_bootstrap_intervals_follow_the_level(run):
    settings = EXPONENTIAL | {"units": 8, "scheme": "X4", "level": 0.7}
    assert_near(
        run("estimation", **settings, intervals="exact", replications=5000), "coverage", 0.7
    )
    summary = run("estimation", **settings, intervals="bootstrap", replications=250)
    assert_near(summary, "coverage", 0.7)
    assert_near(summary, "length", np.ptp(40 / stats.gamma.ppf([0.15, 0.85], 4)))
    assert row(summary, "resamples_without_mle").value == row(summary, "no_interval").value == 0


def test_replicates_without_a_failure_are_left_out_of_exact_coverage(run):
    summary = run(
        "estimation", **EXPONENTIAL, units=3, scheme=4, intervals="exact", replications=4000
    )
    assert_near(summary, "no_mle", 4000 * np.exp(-1.2))
    assert_near(summary, "coverage", 0.95)
    assert row(summary, "coverage").replications == 4000 - row(summary, "no_mle").value
    assert row(summary, "not_converged").value == 0


@pytest.mark.parametrize("split", [{"share": "25%"}, {"accelerated_units": 8}])
def test_a_palt_shares_its_units_between_the_groups(run, split):
    """The ratio of the two exponential MLEs is an F variable."""
    truth, schemes = {"scale": 10, "acceleration": 3}, {"scheme": "X11", "accelerated_scheme": "X6"}
    summary = run(
        "palt", family="exponential", truth=truth, units=30, replications=5000, **schemes, **split
    )
    assert (set(summary.units), set(summary.scheme)) == ({"30"}, {"X11 / X6"})
    for group, units, quota, mean in (("use", 22, 11, 10), ("accelerated", 8, 6, 10 / 3)):
        assert_near(summary, "failure_share", quota / units, parameter=group)
        assert_near(summary, "duration", sum(mean / (units - np.arange(quota))), parameter=group)
    ratio = stats.f(22, 12, scale=3)
    assert_near(summary, "bias", ratio.mean() - 3, parameter="acceleration")
    assert_near(summary, "sd", 10 / 11**0.5, parameter="scale")


def test_exponential_predictions_have_their_exact_bias_error_and_coverage(run):
    """The MLE is a gamma variable, independent of the waits that follow."""
    summary = run(
        "prediction",
        **EXPONENTIAL,
        units=9,
        scheme="X5",
        next=2,
        level=0.8,
        intervals=["pivotal", "hdi", "shortest"],
        replications=10_000,
    )
    mle, stop = stats.gamma(5, scale=2), sum(10 / np.arange(5, 10))
    for p, rates in ((1, np.array([4])), (2, np.array([4, 3]))):
        name, wait, spread = f"p={p}", sum(10 / rates), sum((10 / rates) ** 2)
        gaps = -np.log1p(-stats.beta.ppf([0.5, 0.1, 0.9], p, 5 - p))
        assert_near(summary, "future_time", stop + wait, parameter=name)
        mode = np.log(4 / (5 - p)) * 5 / 6
        for method, factor in (("bup", wait / 10), ("cmp", gaps[0]), ("mlp", mode)):
            bias, own = 10 * factor - wait, {"method": method, "parameter": name}
            assert_near(summary, "bias", bias, **own)
            assert_near(summary, "mspe", bias**2 + spread + factor**2 * mle.var(), **own)
            assert_near(summary, "prediction", stop + 10 * factor, **own)
            assert row(summary, "no_prediction", **own).value == 0
        assert_near(summary, "length", 10 * (gaps[2] - gaps[1]), parameter=name, interval="pivotal")
    for interval, tails in (("pivotal", [0.9, 0.1]), ("hdi", [1, 0.2]), ("shortest", [1, 0.2])):
        coverage = np.ptp(stats.f.cdf(-np.log(tails), 2, 10))
        assert_near(summary, "coverage", coverage, parameter="p=1", interval=interval)


def test_predictions_that_cannot_be_made_are_counted_once(run):
    summary = run("prediction", **EXPONENTIAL, units=4, scheme=7, next=2, replications=3000)
    failures = stats.binom(4, -np.expm1(-0.7))
    for p in (1, 2):
        name = f"p={p}"
        assert_near(summary, "too_few_survivors", 3000 * failures.sf(4 - p), parameter=name)
        lost = (
            row(summary, "too_few_survivors", parameter=name).value + row(summary, "no_mle").value
        )
        assert row(summary, "bias", method="bup", parameter=name).replications == 3000 - lost
    assert summary.value[summary.measure.isin(["no_prediction", "no_interval"])].sum() == 0
    assert_near(summary, "unbounded", 3000 * failures.pmf(2), parameter="p=2", interval="hdi")


def test_calibration_in_a_study_is_exact_under_type_two(run):
    design = {"units": 9, "scheme": "X3", "next": 2, "level": 0.8, "methods": []}
    summary = run("prediction", **EXPONENTIAL, **design, intervals="calibrated", replications=600)
    for name in ("p=1", "p=2"):
        assert_near(summary, "coverage", 0.8, parameter=name)
        assert_near(summary, "expected_coverage", 0.8, parameter=name)
    assert row(summary, "unusable_resamples").value == 0


def test_a_planning_study_gives_exact_figures(run):
    summary = run("planning", **EXPONENTIAL, units=6, scheme=4, criterion="quantile", quantile=0.3)
    failures = 6 * -np.expm1(-0.4)
    assert_near(summary, "expected_failures", failures)
    assert_near(summary, "information", failures / (10 * np.log(0.7)) ** 2)
    assert_near(summary, "no_failure_risk", np.exp(-2.4))
    model = Lifetime("exponential", np.log(10))
    assert_near(summary, "expected_duration", Outcomes(Design(6, 4), model).expected.duration)
    costs = {"budget": 60, "time_cost": 2, "unit_cost": 7, "failure_cost": 3, "charge": "expected"}
    summary, best = run("planning", **EXPONENTIAL, **costs), plan_test(model, **costs).best
    assert set(summary.mcse) == {0}
    for measure, field in (("units",) * 2, ("failures",) * 2, ("deadline", "time")):
        assert row(summary, f"best_{measure}").value == getattr(best, field)
    for field in ("information", "expected_failures", "expected_duration"):
        assert row(summary, field).value == getattr(best, field)


def test_synthetic_papers_are_independent_reruns_at_the_papers_size(study_file):
    schemes = [{"label": "timed", "scheme": 5}, {"label": "counted", "scheme": "X4"}]
    sizes = {"replications": 50, "paper_replications": 50}
    path = study_file(kind="estimation", **EXPONENTIAL, **sizes, units=30, scenarios=schemes)
    records = {(r["key"][0], r["key"][-1]): r for r in synthetic_figures(load_study(path), 60)}
    means, ours = records["counted", "mean"], row(simulate(path), "mean", scenario="counted").value
    assert len({ours, *means["correct"]}) == 61 and means["late"] == []
    assert stats.kstest(means["correct"], stats.gamma(200, scale=1 / 20).cdf).pvalue > 0.001
    assert records["timed", "duration"]["late"] == close([5.05, 5.1, 5.25, 5.5, 6])


PALT = {"kind": "palt", "truth": {"scale": 1, "acceleration": 2}, "units": 10}
WEIBULL = {"family": "weibull", "truth": {"scale": 1, "shape": 2}}
COSTS = {"kind": "planning", "budget": 9, "time_cost": 1, "unit_cost": 1}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (PALT, "either share or accelerated_units"),
        (PALT | {"share": 0.5, "accelerated_units": 5}, "either share or accelerated_units"),
        (PALT | {"share": 0.04}, "accelerating 0 of 10"),
        (PALT | {"accelerated_units": 10}, "accelerating 10 of 10"),
        (PALT | {"accelerated_units": 9, "scheme": "X2"}, "in the use group"),
        (PALT | {"accelerated_units": 1, "scheme": "X2"}, "in the accelerated group"),
        (PALT | {"share": 0.5, "intervals": "exact"}, "for one sample"),
        (PALT | {"share": 0.5, "truth": {"scale": 1}}, "acceleration: this setting is missing"),
        (PALT | {"kind": "estimation"}, "acceleration: has no use"),
        ({"units": 5, "parameters": "acceleration"}, "needs two groups"),
        ({"units": 5, "parameters": "shape"}, "fixed at 1"),
        (
            WEIBULL | {"units": 5, "methods": "amle", "intervals": "likelihood"},
            "built around the MLE",
        ),
        ({"units": 5, "intervals": "bootstrap", "resamples": 5}, "resamples"),
        ({"units": 5, "level": 95}, "between 0 and 1"),
        ({}, "units: this setting is missing"),
        ({"kind": "prediction", "units": 5, "scheme": "X3", "next": 3}, "at most 2 units"),
        ({"kind": "prediction", "units": 5, "scheme": 1, "next": 0}, "cannot predict 0"),
        ({"kind": "prediction", "units": 2000, "scheme": 1, "next": 1001}, "limit of 1,000"),
        ({"kind": "prediction", "units": 5, "scheme": 1, "methods": "mle"}, "unknown method"),
        (COSTS | {"units": 5}, "chooses the design itself"),
        (COSTS | {"unit_cost": 9}, "buys no test"),
        ({"kind": "planning", "budget": 9, "time_cost": 1}, "unit_cost: this setting is missing"),
    ],
)
def test_what_a_kind_refuses_before_it_runs(study_file, settings, message):
    usual = EXPONENTIAL | {"kind": "estimation", "replications": 10}
    with pytest.raises(LifetestError, match=message):
        load_study(study_file(**usual | settings))
