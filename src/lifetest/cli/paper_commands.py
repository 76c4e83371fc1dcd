"""The commands that need no clone: audit, report and init."""

import os
from pathlib import Path
from typing import Any

import click

from lifetest.cli import options as shared
from lifetest.cli.options import NUMBER, SEED
from lifetest.cli.output import emit, progress_bar


def _all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress(name: str, replicates: int) -> Any:
    return progress_bar("replicates", replicates, name)


_running = shared.together(
    click.option(
        "--run-code", is_flag=True, help="Run the folder's own Python. Only if you trust it."
    ),
    click.option("--cores", type=click.IntRange(1, 256), default=_all_cores, help="[default: all]"),
    click.option(
        "--seed", type=SEED, default=1, show_default=True, help="Unless a study has its own."
    ),
    click.option(
        "--scale",
        type=NUMBER,
        default=1,
        show_default=True,
        help="Multiplies our own replications.",
    ),
    shared.json_option,
)


@click.command("audit")
@click.argument("folder")
@click.option(
    "--output", metavar="DIR", help="Write cells.csv, the findings and each study's summary."
)
@_running
def audit_command(folder: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Give a verdict on each value printed in the paper in FOLDER.

    It exits with 0 whenever the audit ran, whatever the verdicts.
    """
    from lifetest.audit.folder import audit_paper

    result = audit_paper(folder, progress=_progress, **options)
    emit(result.to_dict() if as_json else result.summary(), result.notes, result.warnings)
    if output:
        result.save(output)


@click.command("report")
@click.argument("path")
@click.option("--output", metavar="FILE.html", required=True)
@_running
def report_command(path: str, output: str, as_json: bool, **options: Any) -> None:
    """Write one HTML page for a paper's folder, a study or a data file."""
    from lifetest.report.standalone import report_on

    warnings, written = report_on(path, output, progress=_progress, **options), Path(output)
    emit({"output": str(written)} if as_json else f"Wrote {written}.", warnings=warnings)


@click.command("init")
@click.argument("kind", type=click.Choice(["paper", "study", "data"], case_sensitive=False))
@click.argument("path")
@shared.json_option
def init_command(kind: str, path: str, as_json: bool) -> None:
    """Write a commented starter at PATH: a folder for a paper, or else a YAML file."""
    import shlex

    from lifetest.starters import write_starter

    files = [str(file) for file in write_starter(kind, path)]
    target = shlex.quote(path if kind == "paper" else next(f for f in files if f[-4:] != ".csv"))
    step = {"paper": "audit {}", "study": "simulate {}", "data": "report {} --output report.html"}
    following = f"lifetest {step[kind].format(target)}"
    text = "\n".join([*(f"Wrote {file}" for file in files), f"Edit it, then run: {following}"])
    emit({"files": files, "next": following} if as_json else text)
