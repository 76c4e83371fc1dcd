import subprocess
import sys

import pandas as pd
import pytest

from helpers import ROOT
from lifetest.base.files import atomic, read_csv, write_csv

LOCOMOTIVE, FLUID = ROOT / "data/raw/locomotive.csv", ROOT / "data/raw/insulating-fluid.csv"
MODEL = ("--family", "lognormal", "--mu", 0, "--sigma", 1)


def test_fit_json(cli):
    result = cli.json("fit", LOCOMOTIVE, "--at", 100)
    assert [result[key] for key in ("family", "units", "failures", "survivors")] == [
        "lognormal",
        96,
        37,
        59,
    ]
    assert result["parameters"]["mu"]["estimate"] == pytest.approx(5.116925)
    assert set(result["lives"]) == {"B10", "R(100)"}
    worst = result["fits"][-1]
    assert worst["goodness_of_fit"]["p_value"] < 0.01
    assert worst["parameters"]["shape"] | {"reason": 0} == {
        "estimate": 1,
        "se": None,
        "lower": None,
        "upper": None,
        "reason": 0,
    }


def test_a_list_on_standard_input_with_a_scheme(cli, locomotive):
    listed = ", ".join(map(str, locomotive.failure_times()[:30]))
    arguments = ("fit", "-", "--units", 96, "--scheme", "min(X30, 135)", "--family", "lognormal")
    assert cli.json(*arguments, input=listed)["parameters"]["sigma"]["estimate"] == pytest.approx(
        0.719533, abs=1e-6
    )
    assert "96 units, 30 failures, 66 survivors" in cli(*arguments, input=listed).stdout


def test_a_family_without_an_mle_is_listed_with_its_reason(cli, write):
    fits = cli.json("fit", write("3+ 5"))["fits"]
    assert [one["parameters"] is None for one in fits] == [False, True, True, True]
    assert "largest time" in fits[1]["reason"]
    assert "largest time" in cli.error("fit", write("3+ 5"), "--family", "weibull")


@pytest.mark.parametrize(
    ("options", "total"),
    [
        (["--removals", "2,0,1"], 3 * 1 + 2 + 2 * 4),
        (["--records", "--units", 2, "--scheme", 5], 10),
        (["--gammas", "3,2.5,1"], 0.5 + 3 + 4),
    ],
)
def test_other_ordered_data(cli, write, options, total):
    result = cli.json("fit", write("1 2 4"), "--family", "exponential", *options)
    assert result["parameters"]["scale"]["estimate"] == pytest.approx(total / 3)


def test_the_posterior_needs_no_failure(cli, write):
    result = cli.json("fit", write("4+ 6+"), "--family", "exponential", "--prior", 3, 2)
    assert result["posterior"]["estimate"] == 6


def test_palt_predict_plan_and_scheme(cli):
    palt = cli.json("palt", FLUID, "--use-group", "30kv", "--family", "weibull")
    assert palt["parameters"]["acceleration"]["estimate"] == pytest.approx(5.489577)
    last = cli.json("predict", LOCOMOTIVE, "--next", 59, "--resamples", 199)["predictions"][-1]
    assert last["hdi"][1] is None and "unbounded" in last["reason"]
    best = cli.json("plan", *MODEL, "--budget", 100, "--time-cost", 10, "--unit-cost", 12)["best"]
    assert (best["units"], best["failures"]) == (6, 6)
    scheme = cli.json("scheme", "min(X2, 1)", "--units", 3, *MODEL)
    assert scheme["failure_pmf"] == pytest.approx([1 / 8, 3 / 8, 1 / 2])


@pytest.mark.parametrize("factor", [1e-9, 1e20])
def test_plots_work_in_any_unit(cli, write, tmp_path, factor):
    data = write(
        "time,status\n"
        + "".join(f"{t * factor},{s}\n" for t, s in zip((1, 2, 4, 5, 5), "FFFSS", strict=True))
    )
    for command in ("fit", "predict"):
        assert cli(command, data, "--plot", tmp_path / f"{command}.png").exit_code == 0
        assert (tmp_path / f"{command}.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit", "absent.csv"), "absent.csv: cannot be read"),
        (("fit", LOCOMOTIVE, "--level", 95), "between 0 and 1"),
        (("fit", LOCOMOTIVE, "--family", "gumbel"), "unknown family"),
        (("fit", LOCOMOTIVE, "--scheme", "X30"), "--recensor"),
        (("fit", LOCOMOTIVE, "--units", 100), "not 100"),
        (("fit", LOCOMOTIVE, "--family", "weibull", "--interval", "exact"), "exponential"),
        (("fit", LOCOMOTIVE, "--plot", "figure.txt"), ".png"),
        (("predict", LOCOMOTIVE, "--next", 60), "only 59 survivors"),
        (("predict", LOCOMOTIVE, "--by", 100), "not after the stop"),
        (("palt", LOCOMOTIVE, "--use-group", "a"), "no 'group' column"),
        (("palt", FLUID, "--use-group", "30"), "Did you mean '30kV'"),
        (("plan", *MODEL, "--budget", 5, "--time-cost", 1, "--unit-cost", 9), "buys no test"),
        (("plan", *MODEL, "--budget", 1e9, "--time-cost", 1, "--unit-cost", 1), "over the limit"),
        (("scheme", "X9", "--units", 5), "only 5"),
        (("simulate", "absent.yaml"), "cannot be read"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    assert message in cli.error(*arguments)


def test_help_loads_no_numerical_library():
    code = "import sys, lifetest.cli.main; print(sorted({'numpy', 'pydantic'} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        == "[]\n"
    )


def test_csv_text_is_inert_and_reads_back(tmp_path):
    frame = pd.DataFrame({"label": ["=1+1", "@x", "-0.25", "plain"]})
    write_csv(tmp_path / "t.csv", frame)
    assert (tmp_path / "t.csv").read_text().split() == ["label", "'=1+1", "'@x", "-0.25", "plain"]
    assert list(read_csv(tmp_path / "t.csv").label) == list(frame.label)


def test_an_interrupted_write_leaves_the_old_file(write, tmp_path):
    path = write("old")
    with pytest.raises(KeyboardInterrupt), atomic(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
