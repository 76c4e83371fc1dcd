"""What `Outcomes` tells people about a design, against binomial closed forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from lifetest import Design, LifetestError, Lifetime, Outcomes
from shown import close, numbers, printed_rows

MODEL, LAW = Lifetime("weibull", np.log(4), 0.5), stats.weibull_min(2, scale=4)


def count(time):
    return stats.binom(7, LAW.cdf(time))


def test_a_test_with_two_deadlines():
    outcomes = Outcomes(Design(7, "max(min(X2, 3), min(X5, 2))"), MODEL)
    facts, text = outcomes.to_dict(), str(outcomes)
    assert [facts[key] for key in ("fewest_failures", "most_failures", "longest_duration")] == [
        0,
        5,
        3,
    ]
    assert "It sees 0 to 5 failures, and ends by time 3." in text and facts["reason"] is None
    assert facts["rule"] == [
        "Stop at failure 5, if it comes by time 2.",
        "Otherwise stop at time 2 if at least 2 have failed.",
        "Otherwise stop at failure 2, if it comes by time 3.",
        "Otherwise stop at time 3.",
    ]
    assert [(m["type"], m["condition"], m["outcome"]) for m in facts["modules"]] == [
        ("A", "D(2) ≥ 5", "stop at failure 5"),
        ("O", "2 ≤ D(2) ≤ 4", "stop at time 2 with 2 to 4 failures"),
        ("AB", "D(2) < 2 and D(3) ≥ 2", "stop at failure 2"),
        ("O", "0 ≤ D(3) ≤ 1", "stop at time 3 with 0 to 1 failures"),
    ]
    early, late = count(2), count(3)
    between = early.cdf(1) - late.cdf(1)
    chances = [early.sf(4), early.cdf(4) - early.cdf(1), between, late.cdf(1)]
    assert [m["probability"] for m in facts["modules"]] == close(chances)
    pmf = [*late.pmf([0, 1]), between + early.pmf(2), *early.pmf([3, 4]), early.sf(4)]
    assert facts["failure_pmf"] == close(pmf)
    ended = [0, 0, count(1).sf(4), early.sf(1), count(2.5).sf(1), 1, 1]
    assert outcomes.duration_cdf([-1, 0, 1, 2, 2.5, 3, np.inf]) == close(ended)
    duration = integrate.quad(lambda t: count(t).cdf(4 if t < 2 else 1), 0, 3, points=[2])[0]
    expected, rows = [np.arange(6) @ pmf, duration, pmf[0]], printed_rows(text)
    keys = "expected_failures", "expected_duration", "no_failure_probability"
    assert [facts[key] for key in keys] == close(expected)
    labels = "expected failures", "expected duration", "risk of no failure"
    assert numbers([rows[label] for label in labels]) == close(expected, rel=5e-3)
    assert float(rows["AB"][-1]) == pytest.approx(between, rel=1e-5)


def test_a_test_that_waits_for_a_failure():
    design = Design(4, "max(X3, 2)")
    facts, text = Outcomes(design).to_dict(), str(Outcomes(design))
    assert facts["longest_duration"] is None and "no bound" in facts["reason"]
    assert "It sees 3 to 4 failures, and has no latest end." in text and "expected" not in text
    assert facts["modules"][1]["outcome"] == "stop at time 2 with 3 failures"
    assert facts["rule"][-1] == "Otherwise stop at failure 3, however late."
    assert Outcomes(Design(4)).to_dict()["modules"][0]["condition"] == "always"
    for sigma, infinite in ((1.9, False), (2, True)):
        heavy = Outcomes(design, Lifetime("loglogistic", 0, sigma)).to_dict()
        assert (heavy["expected_duration"] is None) == ("infinite" in heavy["reason"]) == infinite


def test_the_joint_distribution_is_given_a_failure():
    outcomes = Outcomes(Design(7, "min(X2, 1.5)"), MODEL)
    assert outcomes.joint_cdf([1, np.inf]) == pytest.approx(count(1).sf(0) / count(1.5).sf(0))
    assert outcomes.joint_cdf([-1, 9]) == 0
    with pytest.raises(LifetestError, match="give 2 times"):
        outcomes.joint_cdf([1])


def test_probabilities_need_a_model_and_no_left_censoring():
    for outcomes in (Outcomes(Design(7)), Outcomes(Design(7, left_censor=1), MODEL)):
        with pytest.raises(LifetestError, match="probabilities need a model"):
            outcomes.failure_pmf()
