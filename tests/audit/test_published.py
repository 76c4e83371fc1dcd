import pytest

from lifetest import LifetestError
from lifetest.audit.published import Cell, read_published, scenario_label
from lifetest.simulation.study import load_study

HEAD = "table,row,column,published,measure,unit\n"


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_files_as_spreadsheets_write_them(write, delimiter):
    rows = [
        ["Published", "TABLE", "row", "column", "measure", "study", "remarks"],
        [""] * 7,
        ["0,0300" if delimiter == ";" else "0.0300", " 2 ", "r", "SD", "sd", "", "checked"],
        ["9%", "2", "r", "CP", "coverage", "other"],
        ['"k, m"', "text", "r", "rule"],
    ]
    assert read_published(write("\n" + "\n".join(map(delimiter.join, rows)), "smith.csv")) == [
        Cell("2", "r", "SD", "0.0300", study="smith", measure="sd"),
        Cell("2", "r", "CP", "9%", study="other", measure="coverage"),
        Cell("text", "r", "rule", "k, m"),
    ]


def test_one_value_is_enough_and_keeps_its_unit(write):
    (cell,) = read_published(write(HEAD + "1,r,c,93.50,coverage,percent"))
    assert (cell.id, cell.value, cell.factor, cell.decimals) == (("1", "r", "c"), 93.5, 100, 2)


@pytest.mark.parametrize(
    ("printed", "value", "rounding"),
    [("1 200", 1200, 0.5), ("− 0.50", -0.5, 0.005), ("4.1e-5", 4.1e-5, 5e-7), (".5%", 0.5, 0.05)],
)
def test_printed_forms(printed, value, rounding):
    cell = Cell("1", "r", "c", printed)
    assert (cell.value, cell.rounding) == pytest.approx((value, rounding))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD, "holds no printed values"),
        (HEAD + "1,r,c,1,sd\n\n1,r,c,2,sd", "row 4: .* given twice"),
        (HEAD + "1,r,c,4.4l,sd", "row 2: .*'4.4l' is not a number"),
        (HEAD + "1,r,c,inf,sd", "is not a number"),
        (HEAD + "1,r,c,1e999,sd", "is not a number"),
        (HEAD + '1,r,c,"1,5",sd', "is not a number"),
        (HEAD + "1,r,c,1,sd,,5", "under no column name"),
        ("table,row,column,,published\n1,r,c,1,5", "under no column name"),
        (HEAD + "1,r,c,1,sd,percnt", "Did you mean 'percent'"),
        (HEAD.replace("measure", "mesure") + "1,r,c,1,sd", "Did you mean 'measure'"),
        ("table,row,column\n1,r,c", "'published' is missing"),
        ("published\n1", "'table' is missing"),
    ],
)
def test_bad_files_name_the_place(write, text, message):
    with pytest.raises(LifetestError, match=f"smith.csv: .*{message}"):
        read_published(write(text, "smith.csv"))


def test_a_scenario_is_named_by_label_by_number_or_as_the_only_one(study_file):
    def label(wanted, labels, study="study", **settings):
        usual = {"kind": "estimation", "family": "exponential", "truth": {"scale": 1}, "units": 5}
        scenarios = [{"label": name} for name in labels]
        settings = usual | {"replications": 9, "paper_replications": 9} | settings
        studies = {"study": load_study(study_file(**settings, scenarios=scenarios))}
        return scenario_label(Cell("1", "r", "c", "1", study, wanted), studies)

    assert [label(wanted, "abc") for wanted in "b13"] == ["b", "a", "c"]
    assert (label("", "a"), label("1", "21")) == ("a", "1")
    for wanted in ("", "0", "3"):
        with pytest.raises(LifetestError, match="unknown scenario"):
            label(wanted, "ab")
    with pytest.raises(LifetestError, match="unknown study"):
        label("a", "a", study="other")
    assert label("m=5,n = 20", ["n = 20, m = 5", "n = 20, m = 50"]) == "n = 20, m = 5"


def published_values(write, values, above="", delimiter=";"):
    rows = [["table", "row", "column", "published", "measure"]]
    rows += [["1", "r", str(column), f'"{value}"', "mean"] for column, value in enumerate(values)]
    path = write(above + "\n".join(map(delimiter.join, rows)), "published.csv")
    return [cell.value for cell in read_published(path)]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["1,512", "0.25"], [1512, 0.25]),
        (["1,512", "0,25"], [1.512, 0.25]),
        (["1,512", "2,992"], [1.512, 2.992]),
        (["1,512.5", "1,512,000", "2.992"], [1512.5, 1512000, 2.992]),
    ],
)
def test_the_other_values_show_what_a_comma_marks(values, expected, write):
    assert published_values(write, values) == expected


@pytest.mark.parametrize("values", [["1,512", "2.992"], ["1.512", "0,25"]])
def test_a_mark_that_could_be_for_thousands_is_asked_about(values, write):
    with pytest.raises(LifetestError, match=r"row 2: .* could mark decimals or thousands"):
        published_values(write, values)


def test_a_title_and_a_declared_separator_may_stand_above_the_header(write):
    assert published_values(write, ["0.5"], "sep=;\nSmith, Jones and Lee, 2020\n\n") == [0.5]
