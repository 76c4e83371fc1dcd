"""The commands that need no data: plan, allocate, scheme and simulate."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lifetest.cli import options as shared
from lifetest.cli.options import INTEGER, NUMBER, SEED, take
from lifetest.cli.output import emit, progress_bar
from lifetest.errors import LifetestError

if TYPE_CHECKING:
    from lifetest.model.lifetime import Distribution


def _model(options: dict[str, Any]) -> tuple["Distribution", str]:
    """With its distribution function, in the letters that were given."""
    from lifetest.model.families import get_family
    from lifetest.model.lifetime import Lifetime
    from lifetest.model.notation import distribution_function

    if (family := options.pop("family")) is None:
        raise LifetestError(
            "give the model: --family, with --mu and --sigma or --scale and --shape, "
            "or each --parameter"
        )
    usual, others = take(options, shared.MODEL), options.pop("parameters")
    if twice := usual.keys() & others.keys():
        raise LifetestError(f"{min(twice)} is given twice")
    family = get_family(family, options.pop("accelerates", None))
    model = Lifetime.from_parameters(family, usual | others)
    return model, distribution_function(family, list(others) or shared.MODEL)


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
@click.option(
    "--criterion",
    type=click.Choice(["log-quantile", "quantile"]),
    default="log-quantile",
    show_default=True,
)
@click.option("--quantile", type=NUMBER, help="Judge by this one quantile, not the average of all.")
@shared.plot_option
@shared.json_option
def plan_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Find the most informative hybrid test that a budget buys."""
    from lifetest.planning.search import plan_test

    model, function = _model(options)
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

    model, function = _model(options)
    allocation = allocate(model, **options)
    if plot:
        from lifetest.plots.plans import allocation_plot
        from lifetest.plots.style import save_figure

        save_figure(allocation_plot(allocation), plot)
    _emit(allocation, function, as_json)


@click.command("scheme")
@click.argument("expression", metavar="EXPR")
@click.option("--units", type=INTEGER)
@shared.ordered_data_options
@shared.model_options
@shared.json_option
def scheme_command(expression: str, as_json: bool, **options: Any) -> None:
    """Explain a stopping rule in words and, given a model, in numbers.

    EXPR is like 'min(X30, 135)' or 'unified_type2(10, 30, 100, 150)'.
    """
    from lifetest.model.design import Design
    from lifetest.planning.outcomes import Outcomes

    given = take(options, ("units", "removals", "records", "gammas"))
    if not given.keys() - {"records"}:
        raise LifetestError("give the number of units on test with --units")
    has_model = any(value not in (None, {}) for value in options.values())
    model, function = _model(options) if has_model else (None, None)
    outcomes = Outcomes(Design(scheme=expression, **given), model)
    _emit(outcomes, function, as_json)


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
    from lifetest.simulation.summary import models, summarise, trouble, wide_tables

    study = load_study(study_file, seed=seed)
    notes = study.notes
    if shared.given("seed") and (study.seed != seed or study.file.kind == "planning"):
        notes.append("--seed has no effect: the study has a seed of its own, or is exact.")
    with progress_bar("replicates", study.replications * len(study.scenarios)) as progress:
        summary = summarise(study, run_study(study, cores, progress))
    if as_json:
        about = {"study": study.name, "seed": study.seed, "replications": study.replications}
        emit(plain(about | {"summary": summary.to_dict("records")}), notes + trouble(summary))
    else:
        size = f"{study.replications:,} replications, seed {study.seed}; value ± Monte Carlo error"
        tables = [
            f"{title.replace('_', ' ').capitalize()}\n{text_table(table.columns, table.to_numpy())}"
            for title, table in wide_tables(summary)
        ]
        opening = f"{study.title}: {'exact' if study.file.kind == 'planning' else size}"
        opening = "\n".join([opening, *models(summary)])
        emit("\n\n".join([opening, *tables, *trouble(summary)]), notes)
    if output:
        write_csv(output, summary)
    if plot:
        from lifetest.plots.studies import study_plot
        from lifetest.plots.style import save_figure

        save_figure(study_plot(summary, {s.level for s in study.scenarios})[0], plot)
