"""From pasted text to a grid, and from a grid's labels to what its cells mean."""

from pathlib import Path

import pytest

from lifetest import LifetestError
from lifetest.audit.paper_file import PrintedTable
from lifetest.audit.pasted import read_grid
from lifetest.audit.printed import printed_cells


@pytest.mark.parametrize(
    ("text", "grid"),
    [
        ("R&D,b\n1,2", [["R&D", "b"], ["1", "2"]]),
        ("a;b,c\n1;2,5", [["a", "b,c"], ["1", "2,5"]]),
        ("a;b,c\n1,2", [["a;b", "c"], ["1", "2"]]),
        ("a|b\n1|2", [["a", "b"], ["1", "2"]]),
        ("|a|\tb\n|1|\t2", [["|a|", "b"], ["|1|", "2"]]),
        ("|a|,b\n1,2", [["|a|", "b"], ["1", "2"]]),
        ("Title\n|a\t|\\|b\\||\n|--|--|\n|1|2|", [["a", "|b|"], ["1", "2"]]),
        ("a\tb\n---\n1\t2", [["a", "b"], ["---"], ["1", "2"]]),
        ("a b  c\n1  2", [["a b", "c"], ["1", "2"]]),
        ("a  b c\n1 2 3", [["a", "b", "c"], ["1", "2", "3"]]),
        ("a,b\n,\n\n1,2", [["a", "b"], ["1", "2"]]),
        (r"\multicolumn{3}{c}{a} & b \\[2pt] 1\&2 & 5\% % no", [[*"aaab"], ["1&2", "5%"]]),
        (r"\makecell{a \\ b} & \begin{tabular}{c}d\\e\end{tabular} \\", [["a b", "d e"]]),
        (r"$\Lambda$ & $\hat\vartheta$ & \pm & \alef \\", [["Λ", "θ", "±", "alef"]]),
        (r"2×10⁻³ & 0.4^a & 1--2 & -- 3 \\", [["2e-3", "0.4", "1 2", "-3"]]),
    ],
)
def test_grids(text, grid):
    assert read_grid(text) == grid


@pytest.mark.parametrize("text", ["a\nb", "a b\n1 2 3"])
def test_spaces_must_give_every_row_as_many_cells(text):
    with pytest.raises(LifetestError, match="cannot be told apart"):
        read_grid(text)


def cells(text, *names, **settings):
    settings = {"table": "1", "rows": "n", "columns": "measure"} | settings
    table = PrintedTable(text=text.replace(" / ", "\n"), **settings)
    return [tuple(getattr(c, name) for name in names) for c in printed_cells(table, Path(), "s")]


@pytest.mark.parametrize(
    ("heading", "measure", "unit"),
    [
        ("CP (%)", "coverage", "percent"),
        ("95% CP", "coverage", ""),
        ("97.5% AL", "length", ""),
        ("|Bias|", "abs_bias", ""),
        ("|Bias", "bias", ""),
        ("Relative bias", "relative_bias", ""),
        ("K-S", "ks_distance", ""),
    ],
)
def test_usual_headings_of_measures(heading, measure, unit):
    assert cells(f"n,{heading} / 5,1", "measure", "unit") == [(measure, unit)]


def test_only_a_measures_heading_sets_the_unit_and_only_an_intervals_aci_is_wald():
    same = {"same": {"measure": "mean"}}
    assert cells("n,B (%) / 5,1", "unit", columns="parameter", **same) == [("",)]
    assert cells("n,ACI,HPD / 5,1,2", "interval", columns="interval", **same) == [
        ("wald-plain",),
        ("hpd",),
    ]
    assert cells("n,ACI / 5,1", "method", columns="method", **same) == [("aci",)]


@pytest.mark.parametrize(
    ("role", "label", "row", "scenario"),
    [
        ("n", "5", "n = 5", "n = 5"),
        ("n", "m = 5", "m = 5", "m = 5"),
        ("(n, m)", "(5, 3)", "n = 5, m = 3", "n = 5, m = 3"),
        ("R", "(5, 3)", "R = (5, 3)", "R = (5, 3)"),
        ("(n, m)", "5", "(n, m) = 5", "(n, m) = 5"),
        ("λ", "2", "λ = 2", "lambda = 2"),
        ("skip", "x", "x", ""),
        ("scenario", "2", "2", "2"),
        ("p", "2", "p = 2", ""),
    ],
)
def test_what_a_rows_label_says(role, label, row, scenario):
    assert cells(f"k\tmean / {label}\t1", "row", "scenario", rows=role) == [(row, scenario)]


def test_settings_add_to_a_stated_scenario_and_p_names_a_prediction():
    assert cells("n,sd / 5,1", "scenario", same={"scenario": "a"}) == [("a, n = 5",)]
    assert cells("p,sd / 2,1 / s = 3,1", "parameter", rows="p") == [("p=2",), ("p=3",)]


def test_blank_outer_labels_repeat_and_blank_inner_ones_do_not():
    text = "n,m,sd / 5,2,1 / ,3,1 / 8,,1"
    rows = [("n = 5 | m = 2",), ("n = 5 | m = 3",), ("n = 8",)]
    assert cells(text, "row", rows=["n", "m"]) == rows


def test_a_panels_heading_is_one_text_with_a_letter_in_the_first_column():
    text = "n\tsd\tmae / MLE / 5\t1\t2 / 7\t7\t7 / EM\tEM\tEM / 5\t\t3"
    assert cells(text, "method", "scenario", "published", panels="method") == [
        *(("mle", "n = 5", value) for value in "12"),
        *[("mle", "n = 7", "7")] * 2,
        ("em", "n = 5", "3"),
    ]


def test_several_numbers_in_a_cell():
    names = {"CI": "lower, upper"}
    assert cells("n;CI / 5;(1,5* / ;2,5)", "column", "published", names=names, decimal=",") == [
        ("CI | lower", "1.5"),
        ("CI | upper", "2.5"),
    ]
    assert cells("n;CI / 5;—", "published", names=names) == [("—",)] * 2
    assert cells("n;sd / 5;[0.4]", "column", "published") == [("sd", "0.4")]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("n,sd", {}, "no values stand beside 1 label columns and under 1 headings"),
        ("n, / 5,", {}, "no values stand"),
        ("n,sd", {"columns": ["method", "measure"]}, "under 2 headings"),
        ("n,m / 5,3", {"rows": ["n", "m"]}, "beside 2 label columns and under 1"),
        ("n,sd,mae / 5,1", {}, "the row '5 1' has 2 cells of 3"),
        ("n,sd / 5,1 / ,2", {}, "a row has no label"),
        ("n,sd / 5,1", {"file": "a.csv"}, "either file or text"),
        ("n,sd / 5,1", {"columns": "method"}, "nothing says which measure"),
        ("n,MSE x 1000 / 5,1", {}, "say under names what"),
        ("n,a / 5,1 2 3", {"names": {"a": "mean,sd"}}, "is not 2 values: mean, sd"),
        ("n,a / 5,1", {"names": {"a": "mean,sd"}}, "row 'n = 5', column 'a': '1' is not 2"),
    ],
)
def test_tables_that_cannot_be_read(text, settings, message):
    with pytest.raises(LifetestError, match=message):
        cells(text, **settings)


def test_a_lone_label_and_empty_last_columns_hold_no_cells():
    assert cells("n\tsd\tmae\t\t / 4 / 5\t1\t2", "published") == [("1",), ("2",)]
