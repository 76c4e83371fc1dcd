"""Write every file that the report includes, into results/parts/."""

from collections.abc import Iterable, Iterator
from itertools import chain

from lifetest.audit.paper import Paper
from lifetest.base.decoding import decode
from lifetest.base.files import write_text
from lifetest.project.layout import Project
from lifetest.report import markup, overview
from lifetest.report.chapter import Audit, chapter
from lifetest.report.provenance import provenance
from lifetest.report.sections import PARTS, RESULTS, data_section, exhibit_blocks, study_section


def write_parts(project: Project, commit: str) -> None:
    audits = {paper: Audit.load(paper) for paper in project.papers}
    parts: dict[str, Iterable[str]] = {
        "overview": overview.first_screen(list(audits.values()), project.config.scale),
        "auditor": overview.auditor(list(audits.values())),
        "readings": overview.readings(list(audits.values())),
        "data": _data(project, None),
        "studies": _studies(project, None),
        "provenance": provenance(project, commit),
        "papers": [],
        "other-papers": [],
    }
    for name, paper in project.papers.items():
        part = f"_{name}" if name in parts else name
        parts[part] = paper_chapter(
            paper, audits[name], prose(paper, ".md"), _data(project, name), _studies(project, name)
        )
        listing = "other-papers" if paper.file.order is None else "papers"
        parts[listing] = [*parts[listing], f"{{{{< include ../{PARTS.as_posix()}/{part}.md >}}}}"]
    for name, blocks in parts.items():
        write_text(PARTS / f"{name}.md", "\n\n".join(blocks) + "\n")
    write_text(PARTS / "headline.txt", overview.headline(list(audits.values())))
    references = (prose(paper, ".bib") for paper in project.papers.values())
    write_text(PARTS / "references.bib", "\n\n".join(references) + "\n")


def paper_chapter(
    paper: Paper, audit: Audit, opening: str, *sections: Iterable[str]
) -> Iterator[str]:
    yield markup.heading(1, audit.notes["title"], markup.anchor("sec", paper.name))
    yield opening
    yield from chapter(audit)
    if (RESULTS / "exhibits" / paper.name).exists() and paper.has_exhibits:
        yield markup.heading(
            2, "Figures and further results", markup.anchor("sec", paper.name, "more")
        )
        yield from exhibit_blocks(f"exhibits/{paper.name}")
    yield from chain(*sections)


def prose(paper: Paper, suffix: str) -> str:
    paths = (path for path in paper.prose() if path.suffix == suffix)
    return "".join(decode(path.read_bytes())[0] for path in paths).strip()


def _data(project: Project, paper: str | None) -> Iterator[str]:
    for name, path in project.dataset_files.items():
        if project.chapters[path] == paper:
            yield from data_section(name)


def _studies(project: Project, paper: str | None) -> Iterator[str]:
    """A study behind a printed table shows there, and has no section of its own."""
    for name, study in project.studies.items():
        if project.chapters[study.path] == paper and name not in project.audited_studies():
            yield from study_section(study)
