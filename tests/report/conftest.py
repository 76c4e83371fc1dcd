"""Small made-up results in a temporary project, in the form in which the build stores them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lifetest.base.files import write_csv, write_json
from lifetest.report.chapter import Audit

CELL = {
    **dict.fromkeys(["finding", "alternative", "alternative_value", "tried", "study"], ""),
    **{"table": "1", "column": "c", "published": "1.0", "recomputed": 1.0, "verdict": "agrees"},
    **{"low": 0.95, "high": 1.05, "se": np.nan},
}
FINDING = {
    **{name: f"the {name}" for name in ("place", "printed", "ours", "evidence", "conclusion")},
    **{"command": "./run it", "changes_conclusion": False, "supported": True},
}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch, figures):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def audit():
    def stored(*cells, paper="smith", findings=(), **notes):
        folder = Path("results/audit", paper)
        rows = [CELL | {"row": f"r{number}"} | cell for number, cell in enumerate(cells or [{}])]
        write_csv(folder / "cells.csv", pd.DataFrame(rows))
        empty = {"title": paper.title(), "tables": {}, "claims": [], "formulas": [], "readings": []}
        written = [FINDING | {"title": one["id"].upper()} | one for one in findings]
        write_json(folder / "findings.json", empty | notes | {"findings": written})
        return Audit.load(paper)

    return stored
