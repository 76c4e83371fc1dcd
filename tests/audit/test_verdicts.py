from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from lifetest.audit.bands import Band
from lifetest.audit.context import Context, Symbolic
from lifetest.audit.formula import Formula
from lifetest.audit.published import Cell
from lifetest.audit.verdicts import judge
from shown import close


@pytest.fixture
def verdict():
    """Judge one printed value against a calculation, and any named alternatives."""

    def judge_one(printed, ours, unit="", **others):
        cell = Cell("7", "a row", "a column", printed, unit=unit)
        named = {"for other cells": {}} | {name: {cell.id: one} for name, one in others.items()}
        module = SimpleNamespace(calculate=lambda _: {cell.id: ours}, alternatives=lambda _: named)
        return judge(Context("smith", [cell], {}, {}, module)).iloc[0]

    return judge_one


@pytest.mark.parametrize(
    ("printed", "ours", "expected"),
    [
        ("2.35", 2.3549, "agrees"),
        ("2.35", 2.3451, "agrees"),
        ("2.35", 2.345, "agrees"),
        ("2.35", 2.355, "agrees"),
        ("2.35", 2.3551, "differs"),
        ("2.35", 2.3449, "differs"),
        ("2.350", 2.3549, "differs"),
        ("−2.35", -2.3549, "agrees"),
        ("−2.35", 2.35, "differs"),
        ("1.2e3", 1249, "agrees"),
        ("1.2e3", 1251, "differs"),
        ("29%", 0.2857, "agrees"),
        ("29%", 29, "differs"),
        ("2.35", np.nan, "unchecked"),
    ],
)
def test_a_value_agrees_if_it_rounds_to_the_printed_one(verdict, printed, ours, expected):
    assert verdict(printed, Band.exactly(ours)).verdict == expected


@pytest.mark.parametrize(("printed", "unit"), [("93.5", "percent"), ("93.5%", "")])
def test_a_percentage_is_judged_and_reported_in_percent(verdict, printed, unit):
    row = verdict(printed, Band(0.94, 0.92, 0.95, 0.007), unit)
    assert (row.verdict, row.published) == ("agrees", printed)
    assert [row.recomputed, row.low, row.high, row.se] == close([94, 91.95, 95.05, 0.7])
    assert list(row[["paper", "table", "row", "column"]]) == ["smith", "7", "a row", "a column"]


def test_only_an_alternative_that_gives_the_value_explains_it(verdict):
    ours, wrong, right, also = map(Band.exactly, (0.2, 0.3, 0.401, 0.399))
    fields = ["verdict", "alternative", "alternative_value", "tried"]
    assert list(verdict("40%", ours, a=wrong)[fields]) == ["differs", "", "", "a"]
    explained = verdict("40%", ours, a=wrong, b=right, c=also)
    assert list(explained[fields]) == ["explained", "b", pytest.approx(40.1), "a; b; c"]
    assert explained.recomputed == 20
    assert list(verdict("40%", also, a=right)[fields]) == ["agrees", "", "", ""]


def test_a_symbolic_cell_has_no_range(verdict):
    row = verdict("m ∧ d1", Symbolic("d1 ∧ m", True))
    assert (row.verdict, row.recomputed) == ("agrees", "d1 ∧ m")
    assert np.isnan([row.low, row.high, row.se]).all()
    assert verdict("k", Symbolic("m", False), a=Symbolic("r", False)).verdict == "differs"


@pytest.mark.parametrize("cells", [1, 5])
def test_the_cells_share_a_five_percent_risk(made_up, cells):
    row = judge(made_up(*[{"published": "10.0000"}] * cells)).iloc[0]
    exact = stats.gamma(4 * 400, scale=10 / 1600)
    margins = (exact.ppf([0.025 / cells, 1 - 0.025 / cells]) - 10) * np.sqrt(1 + 400 / 20_000)
    assert [row.low - row.recomputed, row.high - row.recomputed] == close(margins, rel=0.02)
    assert row.se == pytest.approx(exact.std(), rel=0.02)


def test_each_cell_is_judged_by_its_own_scenario_and_measure(made_up):
    judged = judge(
        made_up(
            {"published": "5.0", "measure": "sd", "scenario": "r = 4"},
            {"published": "5.0", "measure": "sd", "scenario": "r = 16"},
            {"published": "2.5", "measure": "sd", "scenario": "2"},
            {"published": "6.25", "measure": "mse", "scenario": "2"},
            {"published": "80", "measure": "failure_share", "scenario": "2", "unit": "percent"},
            {"published": "80", "measure": "failure_share", "scenario": "2"},
        )
    )
    assert list(judged.verdict) == ["agrees", "differs", "agrees", "agrees", "agrees", "agrees"]


def test_a_cell_that_nothing_calculates_is_unchecked(made_up):
    row = judge(made_up({"published": "1", "measure": ""})).iloc[0]
    assert row.verdict == "unchecked" and "names no measure" in row.reason


@pytest.mark.parametrize("reference", [3e-8, -40.0])
def test_a_formula_holds_by_its_relative_error(reference):
    errors = [0, 1e-5, -1e-5, 1e-3, -1e-3, -2, np.nan]
    holds = [Formula("", "", reference * (1 + error), reference).holds for error in errors]
    assert holds == [True] * 3 + [False] * 4
