"""Everything that the audit of one paper may look at."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from lifetest.audit.bands import FAMILY_ERROR, Band, Replicates
from lifetest.audit.paper import Paper
from lifetest.audit.paper_code import import_code, running
from lifetest.audit.published import Cell, scenario_label
from lifetest.audit.templates import check_cell
from lifetest.config_files import located
from lifetest.errors import LifetestError, unknown
from lifetest.simulation.measures import SOURCES, measures
from lifetest.simulation.run import Tallies, merge_shards
from lifetest.simulation.series import COUNTS, Key
from lifetest.simulation.study import Study
from lifetest.simulation.summary import summarise


@dataclass(frozen=True)
class Symbolic:
    """A recomputed formula or rule, and whether the printed one means the same."""

    text: str
    matches: bool


@dataclass
class Context:
    paper: str
    cells: list[Cell]
    studies: dict[str, Study]
    tallies: dict[str, Tallies]
    code: ModuleType | None = None

    @classmethod
    def built(cls, paper: Paper) -> "Context":
        """From the tallies that the build has stored, relative to the working directory."""
        tallies = {
            name: merge_shards(study, [f"results/studies/{study.name}/tallies.json"])
            for name, study in paper.studies.items()
        }
        code = import_code(paper.folder, "checks") if paper.code.path else None
        return cls(paper.name, paper.cells, paper.studies, tallies, code)

    def own(self, function: str, otherwise: Any, *arguments: Any) -> Any:
        """Call a function of the paper's code, if it has one of that name."""
        if self.code is None or not hasattr(self.code, function):
            return otherwise
        with running(Path(getattr(self.code, "__file__", "")).parent):
            return getattr(self.code, function)(*arguments)

    @cached_property
    def simulated(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.measure]

    @cached_property
    def _summary(self) -> pd.DataFrame:
        tables = [summarise(s, self.tallies[n]).assign(study=n) for n, s in self.studies.items()]
        return pd.concat(tables, ignore_index=True)

    def rows(self, study: str, **wanted: str) -> pd.DataFrame:
        """Summary rows of the studies whose names start with `study`."""
        rows = self._summary[self._summary.study.str.startswith(study)]
        for name, value in wanted.items():
            rows = rows[rows[name] == value]
        if rows.empty:
            raise LifetestError(
                f"the audit of {self.paper} needs {wanted} from a study {study}, which must be "
                "behind a printed value or among the STUDIES of its checks.py"
            )
        return rows

    def cell(self, table: str, row: str, column: str) -> Cell:
        cells = {cell.id: cell for cell in self.cells}
        with located(f"the code of {self.paper}"):
            check_cell((table, row, column), cells)
        return cells[table, row, column]

    def locate(self, cell: Cell) -> tuple[str, Key]:
        """The scenario and series behind a cell. Blank fields match whatever there is."""
        with located(f"{self.paper}, table {cell.table}, row '{cell.row}', column '{cell.column}'"):
            label = scenario_label(cell, self.studies)
            return label, find_series(cell, label, self.tallies[cell.study])

    def replicates(self, cell: Cell) -> Replicates:
        """Our replicates' own values, of which the cell's figure is a summary."""
        label, key = self.locate(cell)
        study, tail = self.studies[cell.study], FAMILY_ERROR / (2 * len(self.simulated))
        share = (study.file.paper_replications or math.nan) / study.replications
        return Replicates(self.tallies[cell.study][label, key], key.measure, share, tail)

    def band(self, cell: Cell) -> Band:
        """Where a correct figure for the cell lies. Change its fields to try another reading."""
        return self.replicates(cell).band(cell.measure)


def find_series(cell: Cell, label: str, tallies: Tallies) -> Key:
    own = {key: tally for (name, key), tally in tallies.items() if name == label}
    sources = SOURCES.get(cell.measure, (cell.measure,))
    keys: list[Any] = [key for key in own if key.measure in sources and key.measure not in COUNTS]
    if not keys:
        offered = {m for k, t in own.items() for m in measures(k.measure, t)} - COUNTS.keys()
        raise unknown("measure", cell.measure, sorted(offered))
    for field in ("method", "parameter", "interval"):
        offered = {getattr(key, field) for key in keys}
        if (wanted := getattr(cell, field)) and wanted not in offered:
            raise unknown(field, wanted, sorted(offered))
        if not wanted and len(offered) > 1:
            raise LifetestError(f"give the {field}: one of {', '.join(sorted(offered))}")
        keys = [key for key in keys if wanted in ("", getattr(key, field))]
    return Key(*keys[0])
