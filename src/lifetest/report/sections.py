"""The report's sections for a study, a data set and a folder of exhibits."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pandas as pd

from lifetest.base.files import read_csv, read_json
from lifetest.plots.studies import heading as measure_heading
from lifetest.plots.studies import plotted_measure, study_plot
from lifetest.plots.style import save_figure
from lifetest.report import markup
from lifetest.simulation.study import Study
from lifetest.simulation.summary import models, study_warnings, trouble, wide_tables

RESULTS = Path("results")
PARTS = RESULTS / "parts"
_MOST_OPEN_ROWS = 45
_GREEK = {"alpha": "α", "beta": "β", "theta": "θ", "lambda": "λ", "mu": "μ", "sigma": "σ"}


def read_summary(study: str) -> pd.DataFrame:
    summary = read_csv(RESULTS / f"studies/{study}/summary.csv", ("value", "mcse", "replications"))
    return summary.astype({"replications": int})


def exhibit_blocks(folder: str, wanted: Callable[[str], bool] = bool) -> Iterator[str]:
    """`folder` is relative to results/, and names the executed notebook too."""
    notebook = f"notebooks/{folder}.html"
    for exhibit in read_json(RESULTS / folder / "index.json")["exhibits"]:
        path = Path(folder, exhibit["file"])
        if not wanted(path.stem):
            continue
        identifier, caption = markup.anchor(folder, path.stem), exhibit["caption"]
        if path.suffix == ".svg":
            yield markup.figure_block(
                identifier, RESULTS / path, caption, markup.links(notebook=notebook)
            )
        else:
            table = markup.frame_table(read_csv(RESULTS / path))
            yield markup.table_block(
                identifier, table, caption, markup.links(CSV=path, notebook=notebook)
            )


def data_section(name: str, shown_elsewhere: Iterable[str] = ()) -> Iterator[str]:
    about = read_json(RESULTS / f"data/{name}/index.json")
    yield markup.heading(2, about["title"], markup.anchor("sec-data", name))
    yield markup.text(about["source"])
    doubts = [text for text in about["remarks"] if text.startswith("Warning: ")]
    yield from (_warning(text.removeprefix("Warning: ")) for text in doubts)
    yield markup.text(" ".join(text for text in about["remarks"] if text not in doubts))
    yield from exhibit_blocks(f"data/{name}", lambda one: one not in shown_elsewhere)


def true_values(studies: Iterable[Study]) -> str:
    """Each parameter's, over all the scenarios."""
    found: dict[str, dict[str, None]] = {}
    for scenario in (scenario for study in studies for scenario in study.scenarios):
        for name, value in scenario.settings.true.items():
            found.setdefault(_GREEK.get(name, name), {})[f"{value:.6g}"] = None
    return "; ".join(f"{name} = {', '.join(values)}" for name, values in found.items())


def _warning(text: str) -> str:
    return f"**Warning:** {markup.text(text)}"


def study_section(study: Study) -> Iterator[str]:
    name, summary = study.name, read_summary(study.name)
    sources = markup.links(
        CSV=f"studies/{name}/summary.csv", notebook=f"notebooks/studies/{name}.html"
    )
    exact = study.file.kind == "planning"
    size = (
        "Computed exactly." if exact else f"{study.replications:,} replications of each scenario."
    )
    yield markup.heading(2, study.title, markup.anchor("sec-study", name))
    yield from map(_warning, study_warnings(summary))
    truth = f"True values: {true_values([study])}."
    remarks = [
        study.file.description,
        *models(summary),
        truth,
        size,
        *study.notes,
        *trouble(summary),
    ]
    yield markup.text(" ".join(remarks))
    figure, caption = study_plot(summary, {scenario.level for scenario in study.scenarios})
    save_figure(figure, path := PARTS / f"study-{name}.svg")
    yield markup.figure_block(markup.anchor("study", name), path, caption, sources)
    for title, table in wide_tables(summary):
        table.columns = [
            measure_heading(c) if c in set(summary.measure) else c for c in table.columns
        ]
        caption = f"{measure_heading(title)}{'' if exact else ' ± Monte Carlo error'}."
        html = markup.frame_table(table)
        if len(table) > _MOST_OPEN_ROWS or not (exact or title == plotted_measure(summary)):
            html = markup.folded(html)
        yield markup.table_block(
            markup.anchor("study", name, title.lower()), html, caption, sources
        )
