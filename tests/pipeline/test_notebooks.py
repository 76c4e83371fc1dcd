"""The notebooks as a person runs them: from notebooks/, outside the build."""

import shutil
import subprocess
import sys

import nbformat
import pytest

from helpers import ROOT
from lifetest.errors import LifetestError
from lifetest.project.notebooks import last_audit


def run_by_hand(folder, name, change=""):
    cells = nbformat.read(folder / f"notebooks/{name}.ipynb", 4).cells
    code = "\n".join(
        cell.source + (f"\n{change}" if "parameters" in cell.metadata.get("tags", ()) else "")
        for cell in cells
        if cell.cell_type == "code"
    )
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=folder / "notebooks", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("name", "change", "result"),
    [
        ("study", "seed = 2", "studies/example-estimation/summary.csv"),
        ("data", "seed = 2", "data/locomotive/estimates.csv"),
        ("exhibits", "seed = 2", "exhibits/lognormal/index.json"),
        ("audit", "", "audit/loglogistic/cells.csv"),
    ],
)
def test_a_notebook_runs_by_hand_and_leaves_the_builds_results_alone(built, name, change, result):
    def dates():
        return {p: p.stat().st_mtime_ns for p in built.glob("results/*/**/*") if p.is_file()}

    before = dates()
    run_by_hand(built, name, change)
    assert (built / "results/by-hand" / result).exists()
    shutil.rmtree(built / "results/by-hand")
    assert dates() == before


def test_the_audit_notebook_says_what_to_build_first(monkeypatch):
    monkeypatch.chdir(ROOT / "docs")
    with pytest.raises(LifetestError, match=r"first run \./run results/audit/palt"):
        last_audit("palt", None, None, None)
