"""Files that can be read, but perhaps not as they were meant."""

import pytest

import lifetest as lt

RUNOUTS = "cycles\n310000\n820000\n1400000\n2900000\n10000000\n10000000\n10000000\n"
DOUBTFUL = {
    "names some units more than once": "id,days,status\n7,98,1\n7,326,1\n7,653,0\n8,87,1\n9,64,0\n",
    "'engine' names some units": "engine,days,status\nx,98,1\nx,653,0\ny,87,1\ny,500,0\nz,640,0\n",
    "'Pump ID' names some units": "Pump ID,Hours,Status\nP1,120,F\nP1,310,F\nP2,90,F\nP4,60,S\n",
    "running total of column 'gap'": "time,gap\n31.5,31.5\n96,64.5\n143,47\n220.5,77.5\n300,79.5\n",
    "look like running totals": "cumulative hours\n31\n96\n143\n220\n300\n",
    "came under observation": "t0,time,event\n60.5,72,1\n65.2,80,0\n70.1,75,1\n62.3,90,1\n",
    "text that was not read": "Teil,Stunden,Bemerkung\nA,120,Lager\nB,410,läuft noch\nC,800,Riss\n",
    "No unit survived": "months,returns\n1,9\n2,7\n3,5\n4,11\n",
    "give --runout 10000000": RUNOUTS,
}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_a_doubt_is_a_warning_in_every_form_of_the_result(words, write, cli):
    arguments = "fit", write(DOUBTFUL[words]), "--family", "weibull", "--interval", "wald"
    (warning,) = cli.json(*arguments, "--no-goodness")["warnings"]
    assert words in warning
    assert cli(*arguments, "--no-goodness").stdout.startswith(f"Warning: {warning}\n\nNote: ")
    fit = lt.fit(lt.read_sample(arguments[1]))
    assert fit.warnings == [warning] and str(fit).startswith(f"Warning: {warning}")


@pytest.mark.parametrize(
    "content",
    [
        "410, 655, 780",
        "hours,status,temperature\n410,failed,80\n655,failed,90\n900,censored,100\n",
        "asset,hours\npump_1,1250\npump_2,980\npump_3,1450\npump_4,2100\nmotor_1,890\nvalve_1,1200\n",
    ],
)
def test_an_ordinary_file_has_no_warning(content, write, cli):
    found = cli.json("fit", write(content), "--family", "weibull", "--interval", "wald")
    assert found["warnings"] == [] and found["units"] == max(content.count("\n") - 1, 3)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("names some units more than once", ["--ignore-column", "id"]),
        ("text that was not read", ["--status-column", "none"]),
        ("No unit survived", ["--units", 500, "--scheme", 4]),
    ],
)
def test_the_option_that_settles_a_doubt_ends_its_warning(words, options, write, cli):
    arguments = "fit", write(DOUBTFUL[words]), "--family", "exponential", "--interval", "wald"
    assert cli.json(*arguments, *options, "--quantile", 0.01)["warnings"] == []


def test_units_at_the_deadline_are_warned_of_with_the_option_for_them(write, cli):
    arguments = (
        "fit",
        write(RUNOUTS),
        "--family",
        "weibull",
        "--interval",
        "wald",
        "--scheme",
        "1e7",
    )
    (warning,) = cli.json(*arguments)["warnings"]
    found = cli.json(*arguments, *warning.removesuffix(".").split()[-2:])
    estimates = [found["parameters"][name]["estimate"] for name in ("scale", "shape")]
    assert estimates == pytest.approx([1.0839e7, 0.57387], rel=1e-4) and not found["warnings"]
    with pytest.raises(lt.LifetestError, match="with no status"):
        lt.read_sample(write("time,status\n1,failed\n"), runout=5)


def test_temperatures_that_may_be_kelvin(write, cli):
    hours = [250, 460, 530, 730, 160, 180, 290, 90, 110, 150]
    kelvin = [313.15] * 4 + [353.15] * 3 + [393.15] * 3
    path = write("hours,temperature\n" + "".join(map("{},{}\n".format, hours, kelvin)))
    arguments = (
        "alt",
        path,
        "--stress-column",
        "temperature",
        "--use",
        298.15,
        "--family",
        "weibull",
    )
    arguments += "--interval", "wald", "--relation"
    assert "--relation arrhenius-kelvin" in cli.json(*arguments, "arrhenius")["warnings"][0]
    found = cli.json(*arguments, "arrhenius-kelvin")
    assert found["parameters"]["slope"]["estimate"] == pytest.approx(0.20165, abs=1e-5)
    assert not found["warnings"]


@pytest.mark.parametrize(
    ("levels", "relation", "use"),
    [
        ([353, 393], "arrhenius-kelvin", 40),
        ([80, 120], "arrhenius-kelvin", 313),
        ([80, 120], "arrhenius", 313),
    ],
)
def test_temperatures_on_two_scales(levels, relation, use):
    sample = lt.Sample([900, 1400, 150, 260], group=sorted(levels * 2))
    assert "must be on one scale" in lt.fit_alt(sample, relation, use=use).warnings[0]


def test_a_table_of_shipments_by_returns_is_named(write, cli):
    path = write("Month,Shipped,Feb,Mar,Apr\nJan,200,4,6,9\nFeb,260,,5,7\nMar,310,,,6\n")
    error = cli.error("forecast", path, "--ahead", 1)
    assert "shipments by returns" in error and "age, status and count" in error


def test_a_threshold_without_an_mle_names_a_method_that_has_an_estimate(write, cli):
    arguments = "fit", write("510, 590, 720, 800"), "--family", "three-parameter-weibull"
    assert "--method mps" in cli.error(*arguments)
    assert cli.json(*arguments, "--method", "mps", "--no-goodness")["parameters"]


def test_an_audit_and_a_report_pass_on_the_datas_warnings(folder, cli):
    paper = folder(
        paper_yaml={"title": "T", "analyses": {"ex": {"file": "data/r.csv", "family": "weibull"}}},
        data__r_csv=RUNOUTS,
        published_csv="table,row,column,published,analysis,parameter,measure\n1,r,c,1,ex,shape,se",
    )
    assert cli.json("audit", paper)["warnings"][0].startswith("Analysis ex: Every row is read")
    assert (
        len(cli.json("report", paper / "data/r.csv", "--output", paper / "r.html")["warnings"]) == 1
    )
    page = (paper / "r.html").read_text(encoding="utf-8")
    assert "<strong>Warning:</strong> Every row" in page
