from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from helpers import ROOT
from lifetest import LifetestError
from lifetest.audit.bands import band, mean_limits
from lifetest.audit.context import Context
from lifetest.audit.findings import write_up
from lifetest.audit.paper_file import PaperFile
from lifetest.audit.published import Cell, read_published
from lifetest.audit.selftest import try_auditor
from lifetest.audit.verdicts import judge
from lifetest.base.config_files import validate
from lifetest.simulation.run import run_shard
from lifetest.simulation.series import Key, Series
from lifetest.simulation.study import load_study
from lifetest.simulation.synthetic import synthetic_figures
from lifetest.simulation.tally import Tally
from shipped_papers import paper_module


def tally_of(values):
    tally = Tally()
    tally.add(0, Series(Key("", "", "", "error"), values), with_histogram=True)
    return tally


@pytest.mark.parametrize("size", [1, 20, 10_000])
def test_the_convolution_gives_gamma_quantiles(size):
    edges = np.linspace(0, 30, 30_001)
    limits = mean_limits((edges[1:] + edges[:-1]) / 2, np.diff(stats.expon.cdf(edges)), size, 1e-4)
    assert limits == pytest.approx(
        stats.gamma.ppf([1e-4, 1 - 1e-4], size) / size, abs=0.02 / np.sqrt(size)
    )


def test_the_band_of_a_normal_sd_is_chi_squared():
    found = band(
        tally_of(np.random.default_rng(0).normal(5, 2, 400_000)), "error", "sd", 1 / 400, 1e-3
    )
    assert (found.low, found.high) == pytest.approx(
        2 * np.sqrt(stats.chi2.ppf([1e-3, 1 - 1e-3], 999) / 999), rel=4e-3
    )


def test_a_heavy_tail_draws_no_more_accusations_than_allowed():
    """Here a normal-theory band accuses most correct studies."""
    rng, outside, naive = np.random.default_rng(1), [], []
    for _ in range(25):
        found = band(tally_of(rng.pareto(3, 50_000)), "error", "sd", 0.01, 0.005)
        papers = rng.pareto(3, (400, 500)).std(axis=1, ddof=1)
        outside.append((papers < found.low) | (papers > found.high))
        naive.append(np.abs(papers / found.value - 1) > 2.58 / np.sqrt(1000))
    assert 0.002 < np.mean(outside) < 0.015
    assert np.mean(naive) > 0.5


@pytest.mark.parametrize(
    ("paper", "count"),
    [("loglogistic", 190), ("lognormal", 202), ("palt", 242), ("prediction", 432)],
)
def test_every_printed_number_is_there(paper, count):
    assert len(read_published(ROOT / f"papers/{paper}/published.csv")) == count


@pytest.mark.parametrize("paper", ["loglogistic", "lognormal", "palt", "prediction", "structure"])
def test_formulas_pass_or_fail_by_a_wide_margin(paper):
    formulas = paper_module(paper).formulas()
    errors = np.array([abs(f.printed / f.reference - 1) for f in formulas])
    assert np.all((errors < 2e-5) | (errors > 2e-3))
    assert [formula.holds for formula in formulas] == list(errors < 2e-5)
    assert {formula.holds for formula in formulas} == {True, False}
    assert all(formula.fault for formula in formulas if not formula.holds)


def test_a_changed_module_entry_is_caught():
    cells = read_published(ROOT / "papers/structure/published.csv")
    wrong = {("3", "Type-I hybrid", "A"): "n", ("2", "Type-II hybrid", "Counter"): "d1 ∧ m"}
    changed = [replace(cell, published=wrong.get(cell.id, cell.published)) for cell in cells]
    before, after = (
        judge(Context("structure", c, {}, {}, paper_module("structure"))).verdict
        for c in (cells, changed)
    )
    assert {cells[i].id for i in np.flatnonzero(before != after)} == set(wrong)


@pytest.fixture(scope="module")
def table_1():
    study = load_study(ROOT / "papers/loglogistic/studies/loglogistic-table-1.yaml")
    cells = [
        cell
        for cell in read_published(ROOT / "papers/loglogistic/published.csv")
        if cell.table == "1"
    ]
    return Context("mine", cells, {study.name: study}, {study.name: run_shard(study)})


def test_the_auditor_spares_correct_papers_and_catches_faults(table_1):
    synthetic = {name: synthetic_figures(study, 200) for name, study in table_1.studies.items()}
    trials = try_auditor(table_1, judge(table_1), synthetic).set_index(["fault", "size"])
    share = trials.caught / trials.planted
    assert share["none", ""] <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / 200)
    assert share["shift", "1"] < 0.1 < 0.9 < share["shift", "6"]
    assert share["wrong stopping time", "20% late"] == 1


def test_a_finding_cannot_outlive_its_evidence(table_1):
    texts = dict.fromkeys(["title", "place", "printed", "evidence", "conclusion"], "x")
    finding = {"id": "typo", "cells": [{"column": "MLE"}], "requires": "differs == 1", **texts}
    file = validate({"findings": [finding | {"ours": "{{ count }} cell"}]}, PaperFile)
    wrong = {("1", "R = 15 | α", "MLE"): "2.7207", ("1", "R = 20 | α", "CP"): "59.1%"}
    cells = [replace(c, published=wrong.get(c.id, c.published)) for c in table_1.cells]
    judged, notes = write_up(
        "mine", file, judge(replace(table_1, cells=cells)), {}, [], strict=True
    )
    assert list(judged.finding[judged.verdict != "agrees"]) == ["mine/typo", "mine/unexamined"]
    assert notes["findings"][0]["ours"] == "1 cell"
    with pytest.raises(LifetestError, match="no longer supports: 'typo' requires differs == 1"):
        write_up("mine", file, judge(table_1), {}, [], strict=True)
    assert not write_up("mine", file, judge(table_1), {}, [], strict=False)[1]["findings"][0][
        "supported"
    ]


def test_printed_precision_sets_the_rounding():
    cell = Cell("1", "r", "c", "-0.0300")
    assert (cell.value, cell.rounding, Cell("1", "r", "c", "100%").rounding) == (-0.03, 5e-5, 0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"measure": "covrage"}, "Did you mean 'coverage'"),
        ({"parameter": ""}, "give the parameter"),
        ({"scenario": "9"}, "unknown scenario"),
    ],
)
def test_a_cell_that_names_nothing(table_1, change, message):
    with pytest.raises(LifetestError, match=message):
        table_1.band(replace(table_1.cells[1], **change))
