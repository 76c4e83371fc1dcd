"""The commands that need no data: those that plan a test, and simulate."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lifetest.cli import options as shared
from lifetest.cli.given import design_given, model_given
from lifetest.cli.options import INTEGER, NUMBER, SEED
from lifetest.cli.output import emit, progress_bar

if TYPE_CHECKING:
    pass


def _emit(result: Any, function: str | None, as_json: bool) -> None:
    if as_json:
        content = result.to_dict() | {"distribution_function": function}
        emit(content, content.get("notes", []))
    else:
        emit(f"{result}\n{function or ''}".rstrip())


@click.command("plan")
@shared.model_options
@click.option("--budget", type=NUMBER, required=True)
@click.option("--time-cost", type=NUMBER, required=True, help="For each unit of time.")
@click.option("--unit-cost", type=NUMBER, required=True, help="For each unit on test.")
@click.option("--failure-cost", type=NUMBER, default=0, help="For each unit expected to fail.")
@click.option(
    "--charge",
    type=click.Choice(["deadline", "expected"]),
    default="deadline",
    show_default=True,
    help="Pay for the whole deadline, or for the expected duration.",
)
@shared.criterion_options
@shared.plot_option
@shared.json_option
def plan_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Find the most informative hybrid test that a budget buys."""
    from lifetest.planning.search import plan_test

    model, function = model_given(options)
    with progress_bar("plans") as progress:
        search = plan_test(model, progress=progress, **options)
    if plot:
        from lifetest.plots.plans import plan_plot
        from lifetest.plots.style import save_figure

        save_figure(plan_plot({str(search.criterion): search}), plot)
    _emit(search, function, as_json)


@click.command("allocate")
@shared.model_options
@click.option(
    "--acceleration", type=NUMBER, required=True, help="Life in use over accelerated life."
)
@shared.accelerates_option
@click.option("--units", type=INTEGER, required=True, help="In both groups together.")
@click.option(
    "--scheme", metavar="EXPR", required=True, help="For each group, such as 100 or X40%."
)
@click.option("--accelerated-scheme", metavar="EXPR", help="By default --scheme.")
@click.option(
    "--quantile", type=NUMBER, default=0.1, show_default=True, help="The life of interest in use."
)
@shared.plot_option
@shared.json_option
def allocate_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Find the share of a PALT's units to accelerate; the model is that in use."""
    from lifetest.planning.allocation import allocate

    model, function = model_given(options)
    allocation = allocate(model, **options)
    if plot:
        from lifetest.plots.plans import allocation_plot
        from lifetest.plots.style import save_figure

        save_figure(allocation_plot(allocation), plot)
    _emit(allocation, function, as_json)


@click.command("change-time")
@shared.model_options
@click.option(
    "--acceleration", type=NUMBER, required=True, help="Life in use over accelerated life."
)
@shared.step_model_option
@shared.accelerates_option
@click.option("--units", type=INTEGER)
@click.option("--scheme", metavar="EXPR", help="When the test stops, such as 100 or X40%.")
@shared.ordered_data_options
@click.option(
    "--quantile", type=NUMBER, default=0.1, show_default=True, help="The life of interest in use."
)
@shared.plot_option
@shared.json_option
def change_time_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Find when to raise the stress in a step-stress PALT; the model is that in use."""
    from lifetest.planning.change_time import best_change_time

    design, accelerates = design_given(options), options.pop("accelerates")
    model, function = model_given(options)
    found = best_change_time(model, design=design, accelerates=accelerates, **options)
    if plot:
        from lifetest.plots.plans import change_time_plot
        from lifetest.plots.style import save_figure

        save_figure(change_time_plot(found), plot)
    _emit(found, function, as_json)


@click.command("removals")
@shared.model_options
@click.option("--units", type=INTEGER, required=True)
@click.option("--failures", type=INTEGER, required=True, help="The test ends at this one.")
@click.option(
    "--aim",
    type=click.Choice(["information", "duration"]),
    default="information",
    show_default=True,
)
@click.option("--most-duration", type=NUMBER, help="A limit on the expected duration.")
@shared.criterion_options
@shared.plot_option
@shared.json_option
def removals_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Find the best removals for a progressive Type-II test."""
    from lifetest.planning.removals import choose_removals

    model, function = model_given(options)
    with progress_bar("plans") as progress:
        search = choose_removals(model, progress=progress, **options)
    if plot:
        from lifetest.plots.plans import removals_plot
        from lifetest.plots.style import save_figure

        save_figure(removals_plot(search), plot)
    _emit(search, function, as_json)


@click.command("simulate")
@click.argument("study_file", metavar="STUDY.yaml", type=Path)
@click.option("--cores", type=click.IntRange(1, 256), default=1, show_default=True)
@click.option(
    "--seed", type=SEED, default=1, show_default=True, help="Unless the file has its own."
)
@click.option("--output", metavar="PATH", help="Write the summary as CSV.")
@shared.plot_option
@shared.json_option
def simulate_command(
    study_file: Path, cores: int, seed: int, output: str | None, plot: str | None, as_json: bool
) -> None:
    """Run one study, without Snakemake. The number of cores changes no result."""
    from lifetest.base.display import plain, text_table
    from lifetest.base.files import write_csv
    from lifetest.simulation.run import run_study
    from lifetest.simulation.study import load_study
    from lifetest.simulation.summary import models, study_warnings, summarise, trouble, wide_tables

    study = load_study(study_file, seed=seed)
    notes = study.notes
    if shared.given("seed") and (study.seed != seed or study.file.kind == "planning"):
        notes.append("--seed has no effect: the study has a seed of its own, or is exact.")
    with progress_bar("replicates", study.replications * len(study.scenarios)) as progress:
        summary = summarise(study, run_study(study, cores, progress))
    if as_json:
        about = {"study": study.name, "seed": study.seed, "replications": study.replications}
        emit(
            plain(about | {"summary": summary.to_dict("records")}),
            notes + trouble(summary),
            study_warnings(summary),
        )
    else:
        size = f"{study.replications:,} replications, seed {study.seed}; value ± Monte Carlo error"
        tables = [
            f"{title.replace('_', ' ').capitalize()}\n{text_table(table.columns, table.to_numpy())}"
            for title, table in wide_tables(summary)
        ]
        opening = f"{study.title}: {'exact' if study.file.kind == 'planning' else size}"
        opening = "\n".join([opening, *models(summary)])
        emit("\n\n".join([opening, *tables, *trouble(summary)]), notes, study_warnings(summary))
    if output:
        write_csv(output, summary)
    if plot:
        from lifetest.plots.studies import study_plot
        from lifetest.plots.style import save_figure

        save_figure(study_plot(summary, {s.level for s in study.scenarios})[0], plot)
