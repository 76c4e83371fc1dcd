"""Write every file that the report includes, into results/parts/."""

from collections.abc import Iterable, Iterator
from itertools import chain

from lifetest.files import write_text
from lifetest.project import PAPERS, Project
from lifetest.report import markup, overview
from lifetest.report.chapter import Audit, chapter
from lifetest.report.provenance import provenance
from lifetest.report.sections import PARTS, data_section, exhibit_blocks, study_section


def write_parts(project: Project, commit: str) -> None:
    audits = {paper: Audit.load(paper) for paper in project.papers}
    parts: dict[str, Iterable[str]] = {
        "overview": overview.first_screen(list(audits.values()), project.config.scale),
        "auditor": overview.auditor(list(audits.values())),
        "readings": overview.readings(list(audits.values())),
        "data": _data(project, None),
        "studies": _studies(project, None),
        "provenance": provenance(project, commit),
        "other-papers": [
            block
            for paper, audit in audits.items()
            if paper not in PAPERS
            for block in chain(
                [markup.heading(1, audit.notes["title"], markup.anchor("sec", paper))],
                _paper(project, audit),
            )
        ],
    }
    for paper in PAPERS:
        parts[paper] = _paper(project, audits[paper]) if paper in audits else ["Not in this build."]
    for name, blocks in parts.items():
        write_text(PARTS / f"{name}.md", "\n\n".join(blocks) + "\n")
    write_text(PARTS / "headline.txt", overview.headline(list(audits.values())))


def _paper(project: Project, audit: Audit) -> Iterator[str]:
    yield from chapter(audit)
    if audit.paper in PAPERS:
        yield markup.heading(
            2, "Figures and further results", markup.anchor("sec", audit.paper, "more")
        )
        yield from exhibit_blocks(f"exhibits/{audit.paper}")
    yield from _data(project, audit.paper)
    yield from _studies(project, audit.paper)


def _data(project: Project, paper: str | None) -> Iterator[str]:
    for name, config in project.datasets.items():
        if config.chapter == paper:
            yield from data_section(name)


def _studies(project: Project, paper: str | None) -> Iterator[str]:
    """A study behind a printed table shows there, and has no section of its own."""
    for name, study in project.studies.items():
        if study.file.chapter == paper and name not in project.audited_studies():
            yield from study_section(study)
