"""A paper: its printed values, its studies, what is said about it, and any code of its own."""

from dataclasses import dataclass
from pathlib import Path

from lifetest.audit.paper_code import PaperCode, read_paper_code
from lifetest.audit.paper_file import PaperFile, load_paper_file
from lifetest.audit.published import Cell, read_published, scenario_label
from lifetest.audit.templates import check_templates
from lifetest.config_files import located
from lifetest.errors import LifetestError
from lifetest.simulation.study import Study


@dataclass(frozen=True)
class Paper:
    name: str
    folder: Path
    published: Path
    path: Path  # of the paper file, which need not exist
    file: PaperFile
    cells: list[Cell]
    studies: dict[str, Study]  # by the names that the paper uses
    code: PaperCode

    @classmethod
    def read(
        cls,
        folder: Path,
        studies: dict[str, Study],
        published: Path | None = None,
        path: Path | None = None,
    ) -> "Paper":
        """Check everything that can be checked without simulating or running its code."""
        name, code = folder.resolve().name, read_paper_code(folder)
        published, path = published or folder / "published.csv", path or folder / "paper.yaml"
        file = load_paper_file(path)
        usual = name if name in studies or len(studies) != 1 else next(iter(studies))
        paper = cls(
            name, folder, published, path, file, read_published(published, usual), studies, code
        )
        paper._check()
        return paper

    def _check(self) -> None:
        with located(self.path):
            check_templates(self.file, {cell.id for cell in self.cells}, self.code.facts)
        for study in self.code.studies:
            if study not in self.studies:
                raise LifetestError(f"{self.code.path} needs the study {study}, which is missing")
        for cell in self.cells:
            with located(f"{self.published}: table {cell.table}, row '{cell.row}'"):
                if cell.measure:
                    scenario_label(cell, self.studies)
                elif not self.code.path:
                    raise LifetestError("the measure is missing")

    @property
    def audited_studies(self) -> list[Study]:
        """Those behind its printed figures."""
        return [self.studies[name] for name in sorted({c.study for c in self.cells if c.study})]

    @property
    def needed_studies(self) -> list[Study]:
        names = {*self.code.studies, *(cell.study for cell in self.cells if cell.study)}
        return [self.studies[name] for name in sorted(names)]

    @property
    def has_exhibits(self) -> bool:
        return (self.folder / "exhibits.py").is_file()

    def code_and_data(self) -> list[Path]:
        """Whatever its code might read."""
        prose = {"paper.yaml", "published.csv", "chapter.md", "references.bib"}
        return [
            path
            for path in sorted(self.folder.rglob("*"))
            if path.is_file()
            and (parts := path.relative_to(self.folder).parts)[0] not in {*prose, "studies"}
            and not any(part.startswith((".", "~", "#", "__pycache__")) for part in parts)
        ]

    def inputs(self) -> list[Path]:
        """The files that its verdicts and findings rest on, apart from its studies."""
        own = [path for path in (self.published, self.path) if path.exists()]
        return own + self.code_and_data()

    def prose(self) -> list[Path]:
        paths = (self.folder / name for name in ("chapter.md", "references.bib"))
        return [path for path in paths if path.exists()]
