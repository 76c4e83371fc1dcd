"""Tables in their printed shape."""

from pathlib import Path

import pytest

from lifetest import LifetestError
from lifetest.audit.paper_file import PrintedTable
from lifetest.audit.printed import printed_cells
from lifetest.base.config_files import validate

SPREADSHEET = (
    "\t\tα\t\tλ\t\nn\tm\tBias\tCP (%)\tBias\tCP (%)\n20\t5\t−0.030\t91.0\t1.2×10⁻³\t—\n"
    "\t10\t0.010\t93.5\t0.5\t94.0*\n"
)
MARKDOWN = """
|    |    | α      |        | λ      |        |
|----|----|-------:|--------|--------|--------|
| n  | m  | Bias   | CP (%) | Bias   | CP (%) |
| 20 | 5  | -0.030 | 91.0   | 1.2e-3 | —      |
|    | 10 | 0.010  | **93.5** | 0.5  | 94.0   |
"""
LATEX = r"""
\begin{table}[ht] \centering
\caption{Bias \& coverage of $\hat{\alpha}$}  % with a comment
\begin{tabular}{ll*{4}{c}@{}} \toprule
 & & \multicolumn{2}{c}{$\hat{\alpha}$} & \multicolumn{2}{|c|}{$\widehat\lambda$} \\
\cmidrule(lr){3-4}
$n$ & $m$ & Bias & CP (\%) & Bias & CP (\%) \\[2pt] \midrule
\multirow{2}{*}{20} & 5 & $-0.030$ & 91.0 & $1.2\times10^{-3}$ & — \\
 & 10 & 0.010 & \textbf{93.5} & 0.5 & 94.0 \\ \bottomrule
\end{tabular}
\end{table}
"""


def cells(text, **settings):
    usual = {"table": "3", "text": text, "rows": ["n", "m"], "columns": ["parameter", "measure"]}
    return printed_cells(validate(usual | settings, PrintedTable), Path(), "main")


@pytest.mark.parametrize("text", [SPREADSHEET, SPREADSHEET.replace("\t", ";"), MARKDOWN, LATEX])
def test_one_table_pasted_from_anywhere(text):
    found = cells(text)
    assert [cell.published for cell in found] == [
        "-0.030",
        "91.0",
        "1.2e-3",
        "—",
        "0.010",
        "93.5",
        "0.5",
        "94.0",
    ]
    assert [cell.scenario for cell in found[3:5]] == ["n = 20, m = 5", "n = 20, m = 10"]
    assert [(c.parameter, c.measure, c.unit) for c in found[1:3]] == [
        ("alpha", "coverage", "percent"),
        ("lambda", "bias", ""),
    ]
    assert found[7].id == ("3", "n = 20 | m = 10", "λ | CP (%)") and found[7].study == "main"


@pytest.mark.parametrize(
    "text",
    [
        "n,MLE\n20,0.41 (0.05)",
        "n,MLE\n20,0.41\n,(0.05)",
        "n  MLE\n20  0.41 ± 0.05",
        "n;MLE\n20;0,41 (0,05)",
    ],
)
def test_two_numbers_in_a_cell(text):
    decimal = "," if ";" in text else "."
    found = cells(text, rows="n", columns="method", values=["mean", "sd"], decimal=decimal)
    assert [(c.column, c.method, c.measure, c.published) for c in found] == [
        ("MLE | mean", "mle", "mean", "0.41"),
        ("MLE | sd", "mle", "sd", "0.05"),
    ]


@pytest.mark.parametrize(
    ("heading", "entry", "measure", "printed"),
    [
        ("Bias", r"\textminus0.025", "bias", "-0.025"),
        (r"$\sqrt{MSE}$", r"724\tnote{1}", "rmse", "724"),
        (r"$\lvert$Bias$\rvert$", r"10.1$^a$", "abs_bias", "10.1"),
        (r"$\log$ MSE", r"\textcolor{red}{$10.1^{*}$}", "log_mse", "10.1"),
        ("SD", "3.1% a comment\n", "sd", "3.1"),
        ("AL", r"\textless 0.001", "length", "< 0.001"),
    ],
)
def test_no_command_changes_a_meaning_in_silence(heading, entry, measure, printed):
    (cell,) = cells(rf"n & {heading} \\ 20 & {entry} \\", rows="n", columns="measure")
    assert (cell.measure, cell.published) == (measure, printed)


@pytest.mark.parametrize(
    "entry",
    [
        r"\makecell{1.2\\(3.4)}",
        r"\begin{tabular}{@{}c@{}}1.2\\3.4\end{tabular}",
        "1.2--3.4",
        r"1.2\\ & 3.4",
    ],
)
def test_stacked_cells(entry):
    found = cells(
        rf"n & CI \\ 20 & {entry} \\", rows="n", columns="measure", names={"CI": "lower, upper"}
    )
    assert [cell.published for cell in found] == ["1.2", "3.4"]


def test_panels_pairs_and_the_next_failures():
    text = r"""(n, m) & p & Bias \\ \multicolumn{3}{c}{$\theta=2$} \\
    (20,5) & 1 & 0.1 \\ & 2 & 0.2 \\
    \multicolumn{3}{c}{$\theta=4$} \\ (30,9) & 1 & 0.3 \\"""
    found = cells(text, rows=["(n, m)", "p"], columns="measure", panels="theta")
    assert [(cell.scenario, cell.parameter) for cell in found] == [
        ("theta=2, n = 20, m = 5", "p=1"),
        ("theta=2, n = 20, m = 5", "p=2"),
        ("theta=4, n = 30, m = 9", "p=1"),
    ]


def test_names_same_and_skip():
    names = {
        "95% CI": {"measure": "lower, upper", "interval": "exact"},
        "Bayes": "skip",
        "θ": "scale",
        "ML": "estimate",
    }
    found = cells(
        "No\tParameter\tML\tBayes\t95% CI\n1\tθ\t2.5\t2.6\t(1.20, 3.4)",
        rows=["skip", "parameter"],
        columns="measure",
        names=names,
        same={"analysis": "a"},
    )
    assert [(c.measure, c.interval, c.published) for c in found] == [
        ("estimate", "", "2.5"),
        ("lower", "exact", "1.20"),
        ("upper", "exact", "3.4"),
    ]
    assert {(c.analysis, c.study, c.scenario, c.parameter) for c in found} == {
        ("a", "", "", "scale")
    }


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (MARKDOWN.replace("| 0.5  |", "|"), {}, "has 5 cells of 6"),
        (MARKDOWN, {"names": {"Bais": "bias"}}, "Did you mean 'Bias'"),
        (MARKDOWN, {"columns": ["parameter"]}, "nothing says which measure"),
        (MARKDOWN, {"rows": "n", "columns": "measure"}, "a row has no label"),
        (MARKDOWN.replace("0.5 ", "0.5 (1)"), {}, "column 'λ | Bias': .*not a number"),
        (MARKDOWN, {"names": {"Bias": "bias, sd"}}, "is not 2 values"),
        (MARKDOWN, {"file": "t.md"}, "either file or text"),
        ("n,Bias\n20,1\n,2", {"rows": "n", "columns": "measure"}, "a row has no label"),
        ("n Bias SD\n20 1", {}, "cannot be told apart"),
        ("n,MSE (×10³)\n20,1", {"rows": "n", "columns": "measure"}, "unit: 0.001"),
        (r"n & SD \\ 20 & \frac{1}{2}", {"rows": "n", "columns": "measure"}, "not a number"),
        ("n,Bias", {}, "no values"),
    ],
)
def test_a_table_that_does_not_fit_its_description(text, settings, message):
    with pytest.raises(LifetestError, match=message):
        cells(text, **settings)
