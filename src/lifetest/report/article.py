"""The report's main text: what a reader needs of each paper, and the answers that are new."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from lifetest.audit.paper import Paper
from lifetest.base.files import read_json
from lifetest.errors import unknown
from lifetest.plots.studies import coverage_plot, interval_name, plotted_measure, study_plot
from lifetest.plots.studies import heading as measure_heading
from lifetest.plots.style import save_figure
from lifetest.report import markup
from lifetest.report.chapter import UNSUPPORTED, Audit, finding_block, tally
from lifetest.report.markup import anchor, text
from lifetest.report.sections import PARTS, RESULTS, exhibit_blocks, read_summary, true_values
from lifetest.simulation.study import Study

_MOST_LABELS = 14


def shown(audit: Audit) -> set[str]:
    """The exhibits and studies that stand in the main text."""
    statements = [audit.notes.get("summary") or {}, *audit.notes.get("questions", [])]
    return {name for one in statements for name in one.get("shows", [])}


def main_chapter(paper: Paper, audit: Audit, opening: str) -> Iterator[str]:
    summary = audit.notes.get("summary") or {}
    yield markup.heading(1, audit.notes["title"], anchor("sec", paper.name))
    yield opening
    yield from _design(paper, summary.get("aim", ""), summary.get("designs", ""))
    yield markup.heading(2, "What holds", anchor("sec", paper.name, "holds"))
    yield from [text(UNSUPPORTED)] * (not summary.get("supported", True))
    yield text(summary.get("holds", ""))
    record = f"[Its appendix](#{anchor('sec', paper.name, 'record')}) has each with its evidence."
    yield f"{text(tally(audit))} {record}"
    findings = audit.notes["findings"]
    for finding in (one for one in findings if one["changes_conclusion"]):
        yield markup.heading(3, finding["title"], anchor("main", finding["id"]))
        yield finding_block(finding, ["printed", "ours", "evidence", "conclusion"])
    yield from _listed(
        "Its other findings:",
        (
            f"[{text(one['title'])}](#{anchor('finding', one['id'])}). "
            + text(
                re.sub(
                    r"^None changes(\.|, but)", lambda m: "But" * (m[1] != "."), one["conclusion"]
                )
            )
            for one in findings
            if not one["changes_conclusion"]
        ),
    )
    claims = audit.notes["claims"]
    yield from _listed(
        f"Of the {len(claims)} claims that we chose to test, {sum(c['holds'] for c in claims)} "
        "hold. These, in our words, are the rest:",
        (
            f"{text(one['claim'])} {one['otherwise'].capitalize()}. {text(one['evidence'])}"
            for one in claims
            if not one["holds"]
        ),
    )
    if summary:
        yield f"**What to use.** {text(summary['instead'])}"
    yield from _figures(paper, summary.get("shows", []), "summary")


def _listed(lead: str, items: Iterable[str]) -> Iterator[str]:
    if lines := [f"- {item}" for item in items]:
        yield from (lead, "\n".join(lines))


def _design(paper: Paper, aim: str, designs: str) -> Iterator[str]:
    """The simulation as Morris, White and Crowther would have it stated."""
    studies = [one for one in paper.audited_studies if one.file.kind != "planning"]
    if not studies:
        yield text(aim)
        return
    cells = [cell for cell in paper.cells if cell.study]

    def named(values: Iterable[str]) -> str:
        return ", ".join(filter(None, dict.fromkeys(values)))

    usual = (m for s in studies for x in s.scenarios for m in x.settings.methods or ["mle"])
    given = [cell.method for cell in cells if cell.method] or usual
    methods = named(name.upper() if len(name) < 5 else name for name in given)
    intervals = named(interval_name(cell.interval) for cell in cells)
    sizes = (f"{one.file.paper_replications:,} (ours: {one.replications:,})" for one in studies)
    fields = {
        "Aim": aim,
        "True values": true_values(studies),
        "Designs": designs or " ".join(map(_scenarios, studies)),
        "Methods": "; ".join(filter(None, [methods, intervals and f"intervals: {intervals}"])),
        "Measures": named(measure_heading(cell.measure) for cell in cells),
        "Replications": named(sizes),
    }
    yield markup.heading(2, "Its simulation", anchor("sec", paper.name, "design"))
    yield markup.raw(f'<div class="design">{markup.definitions(fields.items())}</div>')


def _scenarios(study: Study) -> str:
    labels = [one.label for one in study.scenarios]
    more = f"; and {len(labels) - _MOST_LABELS} more" * (len(labels) > _MOST_LABELS)
    rule = study.scenarios[0].groups[0][0].scheme
    return f"{study.title}: {'; '.join(labels[:_MOST_LABELS])}{more} (the first stops at {rule})."


def questions(paper: Paper, audit: Audit) -> Iterator[str]:
    for number, item in enumerate(audit.notes.get("questions", []), 1):
        yield markup.heading(2, item["question"], anchor("question", audit.paper, str(number)))
        yield from [text(UNSUPPORTED)] * (not item["supported"])
        yield from map(text, item["answer"].splitlines())
        yield from _figures(paper, item.get("shows", []), str(number))


def _figures(paper: Paper, names: Sequence[str], place: str) -> Iterator[str]:
    if blocks := list(_exhibits(paper, names, place)):
        labels = (re.findall(r"\{#([^}]+)", block)[0] for block in blocks)
        yield f"See {' and '.join(f'@{{{label}}}' for label in labels)}."
        yield from blocks


def _exhibits(paper: Paper, names: Sequence[str], place: str) -> Iterator[str]:
    index = RESULTS / "exhibits" / paper.name / "index.json"
    listed: list[dict[str, Any]] = read_json(index)["exhibits"] if index.exists() else []
    exhibits = [one["file"].rpartition(".")[0] for one in listed]
    for name in (name for name in names if name not in (*exhibits, *paper.studies)):
        raise unknown(
            f"exhibit or study in the shows of {paper.path}", name, [*exhibits, *paper.studies]
        )
    if exhibits:
        yield from exhibit_blocks(f"exhibits/{paper.name}", lambda name: name in names)
    if studies := [paper.studies[name] for name in names if name in paper.studies]:
        summary = pd.concat([read_summary(one.name).assign(study=one.name) for one in studies])
        levels = {scenario.level for study in studies for scenario in study.scenarios}
        plot = coverage_plot if "coverage" in str(plotted_measure(summary)) else study_plot
        figure, caption = plot(summary, levels)
        identifier = anchor("main", paper.name, place)
        save_figure(figure, path := PARTS / f"{identifier}.svg")
        sources = markup.links(**{one.name: f"studies/{one.name}/summary.csv" for one in studies})
        titles = "; ".join(one.title for one in studies)
        yield markup.figure_block(identifier, path, f"{titles}. {caption}", sources)
