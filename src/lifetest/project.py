"""Find and validate everything in a project's folders, before any job starts."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from lifetest.audit.paper_code import PaperCode, read_paper_code
from lifetest.audit.paper_file import load_paper_file, paper_path
from lifetest.audit.published import Cell, read_published, scenario_label
from lifetest.audit.templates import check_templates
from lifetest.config_files import Integer, Number, Strict, load, located, validate
from lifetest.dataset import DataFile, load_dataset
from lifetest.errors import LifetestError, unknown
from lifetest.simulation.run import blocks
from lifetest.simulation.study import Study, load_study

# The papers with a chapter of their own in reports/, in its order.
PAPERS = ("loglogistic", "lognormal", "palt", "prediction", "structure")
# About half a minute on one core.
_WORK_FOR_A_SHARD = 2e8
_MOST_SHARDS = 200


class Config(Strict):
    """config/config.yaml, and what `./run --config` may set."""

    seed: Integer
    scale: Number = Field(gt=0)
    """Multiplies every study's replications. Below 1 is a reduced build."""
    auditor_trials: Integer = Field(ge=1, le=100_000)
    """Synthetic copies of each paper on which the audit is tested."""
    shards: Integer | None = Field(None, ge=1, le=10_000)
    """Jobs for each study; by default by its size. It changes no result."""
    renderer: Literal["auto", "quarto", "pandoc"] = "auto"


@dataclass(frozen=True)
class Project:
    config: Config
    studies: dict[str, Study]
    study_files: dict[str, Path]
    datasets: dict[str, DataFile]
    dataset_files: dict[str, Path]
    papers: dict[str, list[Cell]]
    paper_code: dict[str, PaperCode]

    @classmethod
    def load(cls, settings: dict[str, Any], read_data: bool = True) -> "Project":
        """From the working directory."""
        with located("config/config.yaml"):
            config = validate(settings, Config)
        study_files, dataset_files = (
            _files(f"config/{f}", ".yaml", ".yml") for f in ("studies", "data")
        )
        published = _files("data/published", ".csv")
        order = [p for p in PAPERS if p in published] + [p for p in published if p not in PAPERS]
        project = cls(
            config,
            {
                n: load_study(p, seed=config.seed, scale=config.scale)
                for n, p in study_files.items()
            },
            study_files,
            {
                n: load_dataset(p)[0] if read_data else load(p, DataFile)
                for n, p in dataset_files.items()
            },
            dataset_files,
            {paper: read_published(published[paper]) for paper in order},
            {paper: read_paper_code(paper) for paper in order},
        )
        project._check_references()
        return project

    def _check_references(self) -> None:
        for paper, cells in self.papers.items():
            file, code = load_paper_file(paper_path(paper)), self.paper_code[paper]
            with located(paper_path(paper)):
                check_templates(file, {cell.id for cell in cells}, code.facts)
            for study in code.studies:
                if study not in self.studies:
                    raise LifetestError(
                        f"{code.path} needs the study {study}, which is not in config/studies/"
                    )
            for cell in cells:
                with located(f"data/published/{paper}.csv: table {cell.table}, row '{cell.row}'"):
                    if cell.measure:
                        scenario_label(cell, self.studies)
                    elif paper not in PAPERS:
                        raise LifetestError("the measure is missing")
        chapters = {self.study_files[n]: study.file.chapter for n, study in self.studies.items()}
        chapters |= {self.dataset_files[n]: data.chapter for n, data in self.datasets.items()}
        for path, chapter in chapters.items():
            if chapter is not None and chapter not in self.papers:
                raise LifetestError(f"{path}: chapter: {unknown('paper', chapter, self.papers)}")

    def audited_studies(self, paper: str | None = None) -> list[str]:
        """The studies behind a paper's printed figures, or behind any paper's."""
        papers = self.papers.values() if paper is None else [self.papers[paper]]
        return sorted({cell.study for cells in papers for cell in cells if cell.measure})

    def studies_of(self, paper: str) -> list[str]:
        """Those that its audit reads."""
        return sorted({*self.paper_code[paper].studies, *self.audited_studies(paper)})

    def shards(self, name: str) -> int:
        study = self.studies[name]
        by_size = min(math.ceil(study.work / _WORK_FOR_A_SHARD), _MOST_SHARDS)
        wanted = self.config.shards or by_size
        return 1 if wanted <= 1 else min(wanted, len(blocks(study)))

    def input_files(self) -> list[Path]:
        return [
            *(Path(data.file) for data in self.datasets.values()),
            *(Path(f"data/published/{paper}.csv") for paper in self.papers),
            *self.dataset_files.values(),
            *self.study_files.values(),
            *(f for paper, f in _files("config/papers", ".yaml").items() if paper in self.papers),
        ]


def _files(folder: str, *suffixes: str) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for path in sorted(Path(folder).glob("*")):
        if path.suffix.lower() in suffixes and not path.name.startswith((".", "~")):
            if path.suffix not in suffixes:
                raise LifetestError(f"{path}: write the name's ending in lower case")
            # The name becomes part of paths, links and rule patterns.
            if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", path.stem):
                raise LifetestError(
                    f"{path}: use only letters, digits, '.', '-' and '_' in the name"
                )
            if path.stem in found:
                raise LifetestError(f"{path}: {found[path.stem]} has the same name")
            found[path.stem] = path
    return found
