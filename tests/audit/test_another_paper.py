"""A paper on progressive hybrid tests, simulated unit by unit by code that shares nothing with
the library, and audited from its folder."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from lifetest import audit_paper

REMOVALS = {"early": "8, 0*11", "late": "0*11, 8", "both": "4, 0*10, 4"}
STUDY = {
    "kind": "estimation",
    "family": "weibull",
    "letters": {"a": "shape", "b": "scale"},
    "truth": {"a": 1.5, "b": 2},
    "intervals": ["wald-plain"],
    "paper_replications": 1000,
    "replications": 20_000,
    "scenarios": [
        {"label": f"{rule} {plan}", "removals": text, "scheme": f"{rule}(X12, 2.5)"}
        for rule in ("min", "max")
        for plan, text in REMOVALS.items()
    ],
}


def one_test(rng, plan, wait):
    first, last = {"early": (8, 0), "late": (0, 8), "both": (4, 4)}[plan]
    alive, failed, left = sorted(2 * rng.weibull(1.5, 12 + first + last)), [], []
    while alive and (
        (len(failed) < 12 or alive[0] <= 2.5) if wait else (len(failed) < 12 and alive[0] <= 2.5)
    ):
        failed.append(alive.pop(0))
        for _ in range(first if len(failed) == 1 else 0):
            alive.pop(rng.integers(len(alive)))
            left.append(failed[0])
    stop = max(failed[-1], 2.5) if wait else failed[-1] if len(failed) == 12 else 2.5
    return np.array(failed), np.array(failed + left + [stop] * len(alive))


def weibull_mle(failed, times):
    """The shape and the scale, and the standard errors of both."""
    logs, count = np.log(times), len(failed)
    a = brentq(
        lambda a: 1 / a + np.log(failed).mean() - np.average(logs, weights=times**a), 0.05, 60
    )
    b = (np.sum(times**a) / count) ** (1 / a)
    z, u = np.log(times / b), (times / b) ** a
    mixed = -a / b * (u @ z)
    information = [[count / a**2 + u @ z**2, mixed], [mixed, count * (a / b) ** 2]]
    return a, b, *np.sqrt(np.diag(np.linalg.inv(information)))


@cache
def estimates(label):
    rng, (rule, plan) = np.random.default_rng(list(label.encode())), label.split()
    return np.array([weibull_mle(*one_test(rng, plan, rule == "max")) for _ in range(1000)]).T


def printed(**readings):
    """Each column by its name, or as some other calculation would give it."""
    rows = []
    for label in (scenario["label"] for scenario in STUDY["scenarios"]):
        a, b, se_a, se_b = estimates(label)
        for name, x, se, truth in (("a", a, se_a, 1.5), ("b", b, se_b, 2)):
            values = {
                "bias": np.mean(x - truth),
                "rmse": np.mean((x - truth) ** 2) ** 0.5,
                "sd": x.std(ddof=1),
                "coverage": np.mean(abs(x - truth) < 1.96 * se),
                "length": np.mean(3.92 * se),
            }
            for measure, value in values.items():
                other = readings.get(f"{name}_{measure}")
                value = other(x, se, truth) if other else value
                rows.append((1, label, f"{name} | {measure}", f"{value:.4f}", label, name, measure))
    names = ["table", "row", "column", "published", "scenario", "parameter", "measure"]
    return pd.DataFrame(rows, columns=names)


@pytest.fixture
def verdicts(folder):
    def audited(table, **changes):
        path = folder(published_csv=table.to_csv(index=False), studies__main_yaml=STUDY | changes)
        cells = audit_paper(path).cells.set_index(["row", "column"])
        assert len(cells) == 60
        return cells[cells.verdict != "agrees"]

    return audited


def test_planted_faults_are_found_and_nothing_else_is_accused(verdicts):
    table = printed().set_index(["row", "column"], drop=False)
    faults = {
        ("max late", "b | rmse"): lambda x: 1.3 * x,
        ("min early", "a | coverage"): lambda x: x - 0.09,
        ("max both", "a | bias"): lambda x: -x,
        ("min late", "b | sd"): lambda x: x * x,  # an innocent reading, but of one cell only
    }
    for place, fault in faults.items():
        table.loc[place, "published"] = f"{fault(float(table.published[place])):.4f}"
    found = verdicts(table)
    assert found.verdict.to_dict() == dict.fromkeys(faults, "differs")
    assert "not its whole column" in found.reason["min late", "b | sd"]


@pytest.mark.parametrize(
    ("column", "calculation", "reading"),
    [
        ("a_rmse", lambda x, se, truth: np.mean((x - truth) ** 2), "the MSE, for its root"),
        ("b_sd", lambda x, se, truth: x.var(ddof=1), "the variance, for the SD"),
        ("b_bias", lambda x, se, truth: np.mean(abs(x - truth)), "the mean absolute error"),
        ("a_bias", lambda x, se, truth: np.mean(truth - x), "the opposite sign"),
        ("b_sd", lambda x, se, truth: np.std(1 / x, ddof=1), "the rate, for the scale"),
    ],
)
def test_a_reading_that_fits_a_whole_column_explains_it(verdicts, column, calculation, reading):
    found = verdicts(printed(**{column: calculation}))
    assert set(found.index.get_level_values("column")) == {column.replace("_", " | ")}
    assert set(found.verdict) == {"explained"} and set(found.alternative) == {reading}


def test_a_correct_paper_is_not_accused_for_the_default_interval(folder):
    """Exponential, five failures: the plain interval covers 87%, that on the log scale 93%."""
    x = np.random.default_rng(1).gamma(5, 2, (3, 1000))
    coverage = (abs(x - 10) < 1.96 * x / 5**0.5).mean(axis=1)
    rows = "".join(f"1,{n},CP,{cp:.3f},{n},coverage\n" for n, cp in enumerate(coverage, 1))
    study = {"kind": "estimation", "family": "exponential", "truth": {"scale": 10}, "scheme": "X5"}
    result = audit_paper(
        folder(
            published_csv="table,row,column,published,scenario,measure\n" + rows,
            studies__main_yaml=study | {"grid": {"units": [10, 20, 30]}},
        ),
        scale=0.2,
    )
    assert set(result.cells.alternative) == {"the plain Wald interval, estimate ± z se"}
    assert "assumed to have used 1,000 replications" in result.notes[0]


def test_a_true_rate_taken_for_a_scale(verdicts):
    """The paper's b = 2 is a scale, and the study file says a rate."""
    found = verdicts(printed(), letters={"a": "shape", "b": "rate"})
    assert len(found) > 15 and set(found.verdict) == {"explained"}
    assert "the true b taken as a scale" in set(found.alternative)
