"""The format of a paper's paper.yaml: what the report says about a paper.

Texts are Jinja templates over the audit's evidence, so no computed number is typed in.
"""

from pathlib import Path
from typing import Literal

from pydantic import Field

from lifetest.config_files import Integer, Names, Strict, load


class Selector(Strict):
    """Shell-style patterns for cells."""

    table: str = "*"
    row: str = "*"
    column: str = "*"
    alternative: str = "*"
    verdict: Literal["explained", "differs", "*"] = "*"


class Finding(Strict):
    id: str = Field(pattern=r"^[a-z0-9-]+$")
    title: str
    place: str
    cells: list[Selector] = Field(default_factory=list)
    """It takes the matching cells that do not agree, unless an earlier finding has."""
    printed: str
    ours: str
    evidence: str
    conclusion: str
    changes_conclusion: bool = False
    requires: Names = Field(min_length=1)
    """Expressions that must be true, or a full-size build fails."""


class Claim(Strict):
    claim: str
    holds: str
    """An expression; the report shows its outcome."""
    evidence: str


class Reading(Strict):
    ambiguity: str
    reading: str
    evidence: str
    requires: Names = Field(default_factory=list)


class PaperFile(Strict):
    title: str = ""
    order: Integer | None = None
    """Its place among the report's chapters; those without one follow, by name."""
    tables: dict[str, str] = Field(default_factory=dict)
    """A caption for each table."""
    findings: list[Finding] = Field(default_factory=list)
    claims: list[Claim] = Field(default_factory=list)
    readings: list[Reading] = Field(default_factory=list)


def load_paper_file(path: Path) -> PaperFile:
    """The file is optional."""
    return load(path, PaperFile) if path.exists() else PaperFile()
