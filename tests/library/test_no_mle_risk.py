import numpy as np
import pytest

from helpers import assert_mean
from lifetest import Design, Lifetime, Outcomes, allocate, simulate

MODEL = ("--family", "weibull", "--shape", 2, "--scale", 1000)


def simulated_share(write, settings):
    """The share of a study's replicates for which the solver finds that no MLE exists."""
    summary = simulate(write(settings + "\nreplications: 2e4", "study.yaml")).set_index("measure")
    return np.arange(20_000) < summary.value["no_mle"]


@pytest.mark.parametrize("family", ["weibull", "exponential"])
@pytest.mark.parametrize(
    ("units", "scheme"),
    [(1, "2"), (3, "min(X2, 1)"), (3, "max(X1, 1)"), (4, "min(max(X1, 0.5), 1)")],
)
def test_one_group(write, family, units, scheme):
    found = Outcomes(Design(units, scheme), Lifetime(family, 1.1)).to_dict()["no_mle_probability"]
    study = f"kind: estimation\nfamily: {family}\ntruth: {{mu: 1.1, sigma: 1}}\nunits: {units}"
    assert_mean(simulated_share(write, f"{study}\nscheme: {scheme}"), found)


def test_an_allocation(write):
    result = allocate(
        Lifetime("weibull", 1, 0.8), acceleration=2, units=7, scheme="max(X1, min(X2, 0.7))"
    )
    short = allocate(Lifetime("weibull", 1, 0.8), acceleration=2, units=7, scheme="0.7")
    for one, scheme in ((result, "max(X1, min(X2, 0.7))"), (short, "0.7")):
        best = one.best["quantile"]
        study = (
            "kind: palt\nfamily: weibull\ntruth: {mu: 1, sigma: 0.8, acceleration: 2}\nunits: 7\n"
            f"accelerated_units: {best.accelerated_units}\nscheme: {scheme}"
        )
        assert_mean(simulated_share(write, study), best.no_mle_probability)
        assert f"gives no MLE in {best.no_mle_probability:.1%}" in str(one)


def test_a_plan_that_never_gives_an_mle_says_so(cli, write):
    command = ("plan", *MODEL, "--budget", 1000, "--time-cost", 1, "--unit-cost", 400)
    result = cli.json(*command)
    risks = [plan["no_mle_probability"] for plan in result["plans"]]
    assert risks == pytest.approx([1, np.exp(-2 * 0.2**2)])
    assert "never gives an MLE" in result["notes"][0] and "never gives" in cli(*command).stdout
    study = (
        "kind: planning\nfamily: weibull\ntruth: {shape: 2, scale: 1000}\nbudget: 1000\n"
        "time_cost: 1\nunit_cost: 400"
    )
    assert "never gives an MLE" in cli("simulate", write(study, "study.yaml")).stdout


def test_a_safer_plan_is_named_and_a_safe_one_gets_no_warning(cli):
    def search(*options):
        return cli.json("plan", *MODEL, "--budget", 1500, "--time-cost", 1, *options)

    assert search("--unit-cost", 10)["notes"] == []
    risky = search("--unit-cost", 100, "--quantile", 0.1)
    safe = [plan for plan in risky["plans"] if plan["no_mle_probability"] <= 0.05]
    units = max(safe, key=lambda plan: plan["information"])["units"]
    assert f"5% or less is to test {units} units" in risky["notes"][1]
