"""Audit one paper, and write what the report needs into a folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from lifetest.audit.context import Context
from lifetest.audit.findings import write_up
from lifetest.audit.paper import Paper
from lifetest.audit.selftest import try_auditor
from lifetest.display import plain
from lifetest.files import read_json, write_csv, write_json


def document(
    paper: Paper, context: Context, verdicts: pd.DataFrame, folder: Path, strict: bool
) -> tuple[pd.DataFrame, dict[str, Any]]:
    facts, formulas = context.own("facts", {}, context), context.own("formulas", [])
    cells, notes = write_up(
        paper.name, paper.file, verdicts, facts, formulas, strict=strict, source=paper.path
    )
    write_csv(folder / "cells.csv", cells)
    for name in ("claims", "formulas"):
        write_csv(folder / f"{name}.csv", pd.DataFrame(notes[name]))
    write_json(folder / "findings.json", plain(notes))
    return cells, notes


def self_test(context: Context, verdicts: pd.DataFrame, folder: Path) -> pd.DataFrame:
    if not context.simulated:
        return pd.DataFrame()
    studies = {cell.study for cell in context.simulated}
    synthetic = {
        study: read_json(f"results/synthetic/{context.studies[study].name}.json")
        for study in studies
    }
    trials = try_auditor(context, verdicts, synthetic)
    write_csv(folder / "auditor.csv", trials)
    return trials
