"""Limits that do not exist are null, with the true reason."""

import pytest
from scipy import stats

from helpers import ROOT

LOCOMOTIVE = ROOT / "data/raw/locomotive.csv"


def test_an_empty_exact_interval_says_so(cli, write):
    """However large the mean, a lone failure is uniform up to the deadline. So one at 99 of 100
    has a tail probability of at most 1%: no mean is accepted at 95%, and some are at 99%."""
    path = write("time,status,count\n99,failed,1\n100,censored,9\n")
    command = ("fit", path, "--family", "exponential", "--interval", "exact", "--at", 50)
    result = cli.json(*command)
    for one in (result["parameters"]["scale"], result["lives"]["R(50)"]):
        assert one["lower"] is one["upper"] is None and "is empty" in one["reason"]
    wider = cli.json(*command, "--level", 0.99)["parameters"]["scale"]
    assert wider["lower"] > 0 and "unbounded" in wider["reason"]


def test_a_very_vague_prior_with_no_failure(cli, write):
    path = write("time,status,count\n100,censored,20\n")
    found = cli.json("fit", path, "--family", "exponential", "--prior", 0.001, 0.001)["posterior"]
    assert stats.invgamma.cdf(found["lower"], 0.001, scale=2000.001) == pytest.approx(0.025)
    assert found["upper"] is None and "upper limit" in found["reason"]


@pytest.mark.parametrize(("level", "needed"), [(0.99, None), (0.991, "222"), (0.9999, "19,999")])
def test_too_few_resamples_for_the_level(cli, write, level, needed):
    options = ("--family", "weibull", "--resamples", 199, "--level", level)
    fitted = cli.json("fit", LOCOMOTIVE, *options, "--interval", "bootstrap")["lives"]["B10"]
    future = cli.json("predict", LOCOMOTIVE, *options, "--by", 150)
    (predicted,), count = future["predictions"], future["count"]
    assert (count["calibrated"][0] is None) == bool(count["reason"]) == bool(needed)
    study = write(
        "kind: estimation\nfamily: weibull\ntruth: {mu: 0, sigma: 1}\nunits: 9\nreplications: 2\n"
        f"intervals: bootstrap\nlevel: {level}",
        "study.yaml",
    )
    said = [fitted.get("reason"), predicted["reason"], cli.json("simulate", study)["notes"][0]]
    assert [f"need at least {needed}" in str(text) for text in said] == [bool(needed)] * 3
    assert (fitted["lower"] is None) == (predicted["calibrated"][0] is None) == bool(needed)
