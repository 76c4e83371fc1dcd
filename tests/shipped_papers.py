"""The one place where tests learn where a paper's own code and files are."""

from dataclasses import replace
from functools import cached_property
from importlib import import_module

import pandas as pd

from helpers import ROOT
from lifetest import read_sample
from lifetest.audit.context import Context
from lifetest.audit.findings import write_up
from lifetest.audit.paper_file import load_paper_file
from lifetest.audit.papers import paper_module
from lifetest.audit.published import read_published
from lifetest.audit.verdicts import judge
from lifetest.simulation.run import run_shard
from lifetest.simulation.study import load_study
from lifetest.simulation.summary import summarise


class Paper:
    """A shipped paper, audited on small runs of its studies.

    `replications` gives their sizes by the start of their names; others are not run.
    """

    def __init__(self, name, replications):
        self.name, self.module = name, paper_module(name)
        self.cells = read_published(ROOT / f"data/published/{name}.csv")
        studies = {
            path.stem: replace(load_study(path), replications=size)
            for start, size in replications.items()
            for path in sorted(ROOT.glob(f"config/studies/{start}*.yaml"))
        }
        tallies = {name: run_shard(study) for name, study in studies.items()}
        self.context = Context(name, self.cells, studies, tallies, ROOT)

    def judge(self, misprints=None):
        """The verdicts by (table, row, column), with any printed values replaced."""
        cells = [replace(c, published=(misprints or {}).get(c.id, c.published)) for c in self.cells]
        verdicts = judge(replace(self.context, cells=cells))
        return dict(zip((cell.id for cell in cells), verdicts.itertuples(index=False), strict=True))

    @cached_property
    def verdicts(self):
        return self.judge()

    @cached_property
    def calculated(self):
        return self.module.calculate(self.context)

    @cached_property
    def alternatives(self):
        return self.module.alternatives(self.context)

    @cached_property
    def facts(self):
        return self.module.facts(self.context)

    @cached_property
    def formulas(self):
        return {(f.place, f.subject): f for f in self.module.formulas()}

    @property
    def failing(self):
        return [name for name, formula in self.formulas.items() if not formula.holds]

    @cached_property
    def notes(self):
        file = load_paper_file(ROOT / f"config/papers/{self.name}.yaml")
        evidence = pd.DataFrame(self.verdicts.values()), self.facts, list(self.formulas.values())
        return write_up(self.name, file, *evidence, strict=False)[1]

    @property
    def supported(self):
        """The written findings whose evidence stands."""
        return {f["id"].partition("/")[2] for f in self.notes["findings"] if f["supported"]}

    @cached_property
    def exhibits(self):
        make = import_module(f"lifetest.report.exhibits.{self.name}").exhibits
        return {one.name: one for one in make(read_sample(ROOT / "data/raw/locomotive.csv"), 1)}

    @cached_property
    def _rows(self):
        studies, tallies = self.context.studies, self.context.tallies
        summaries = (summarise(s, tallies[name]).assign(study=name) for name, s in studies.items())
        return [row for summary in summaries for row in summary.itertuples()]

    def values(self, study, measure, **wanted):
        """A measure's simulated values, in the order of the studies and their scenarios."""
        return [
            row.value
            for row in self._rows
            if row.study.startswith(study)
            and row.measure == measure
            and all(getattr(row, name) == value for name, value in wanted.items())
        ]

    def agreeing(self, cells, **changes):
        """How many of the printed cells agree with another study or scenario."""
        bands = ((cell, self.context.band(replace(cell, **changes))) for cell in cells)
        return sum(
            band.low * c.factor - c.rounding <= c.value <= band.high * c.factor + c.rounding
            for c, band in bands
        )
