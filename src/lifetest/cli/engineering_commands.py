"""The commands alt, forecast and demonstrate."""

from functools import partial
from typing import Any

import click

from lifetest.cli import options as shared
from lifetest.cli.fitting import (
    Request,
    compare,
    explaining_no_estimate,
    one_group,
    read,
    take_family,
    unit_of,
)
from lifetest.cli.options import INTEGER, NUMBER
from lifetest.cli.output import emit, progress_bar
from lifetest.errors import LifetestError


@click.command("alt")
@click.option("--stress-column", required=True, metavar="NAME")
@click.option(
    "--relation",
    required=True,
    type=click.Choice(["arrhenius", "arrhenius-kelvin", "power", "linear"], case_sensitive=False),
    help="Of log life to the stress. Plain arrhenius takes Celsius.",
)
@click.option("--use", type=NUMBER, required=True, metavar="STRESS", help="The stress in use.")
@shared.interval_options
@shared.file_options
def alt_command(stress_column: str, **options: Any) -> None:
    """Fit an accelerated life test at several stresses, for lives at the use stress."""
    from lifetest.estimation.alt import fit_alt

    if options["group_column"] is not None:
        raise LifetestError("the stresses are the groups here, so give no --group-column")
    options["group_column"] = stress_column
    request, sample = Request.take(options), read(options)
    sample.notes += sample.pooled
    comparison = request.compare(
        sample, partial(fit_alt, sample, options.pop("relation"), options.pop("use")), options
    )

    def figure() -> Any:
        from lifetest.plots.stresses import stress_plot

        return stress_plot(comparison.fits[0], request.unit)  # type: ignore[arg-type]

    request.emit(sample, comparison, figure)


@click.command("forecast")
@click.option("--ahead", type=NUMBER, required=True, help="How much further each survivor ages.")
@click.option(
    "--family", default="best", show_default=True, help=f"{shared.FAMILY_HELP}; or best, by AIC."
)
@shared.fix_option
@shared.inference_options(1999)
@shared.scheme_options
@shared.file_options
def forecast_command(plot: str | None, as_json: bool, **options: Any) -> None:
    """Forecast the failures among all the survivors in FILE, whatever their ages."""
    from lifetest.estimation.one_sample import fit
    from lifetest.prediction.forecast import forecast

    family = take_family(options)
    unit, sample, fix = unit_of(options), one_group(options), options.pop("fix")
    with explaining_no_estimate(sample, family, as_json):
        comparison = compare(
            partial(fit, sample, fix=fix), "all" if family.lower() == "best" else family
        )
    # A chosen exponential would leave the shape's uncertainty out of the interval.
    best = next((one for one in comparison.fits if not one.family.fixed_sigma), comparison.fits[0])
    others = [one for one in comparison.fits if one is not best]
    with progress_bar("resamples", options["resamples"]) as progress:
        found = forecast(sample, best.family, progress=progress, **options)
    notes = [*sample.notes, *comparison.remarks()]
    if others:
        from lifetest.prediction.forecast import expected_failures

        rivals = ", ".join(
            f"{one.family.title} (AIC {one.aic - best.aic:+.1f}) "
            f"{expected_failures(one, found.ahead):.3g}"
            for one in others
        )
        notes.append(
            f"{best.family.title} has the best AIC of those with a shape. Others expect: {rivals}."
        )
    if plot:
        from lifetest.plots.plans import forecast_plot
        from lifetest.plots.style import save_figure

        save_figure(forecast_plot(found, unit), plot)
    emit(
        found.to_dict() if as_json else found.summary(),
        notes + found.remarks * as_json,
        found.fit.warnings,
    )


@click.command("demonstrate")
@click.option("--reliability", type=NUMBER, required=True, help="To be shown, such as 90%.")
@click.option("--at", type=NUMBER, required=True, help="The time at which it must hold.")
@click.option("--level", "--confidence", "level", type=NUMBER, default=0.95, show_default=True)
@click.option("--units", type=INTEGER, help="Find how long so many must run.")
@click.option("--duration", type=NUMBER, help="Find how many must run so long.  [default: --at]")
@click.option("--failures", type=INTEGER, default=0, show_default=True, help="The most allowed.")
@click.option("--family", help="Needed unless the test lasts as long as --at.")
@shared.fix_option
@shared.json_option
def demonstrate_command(as_json: bool, **options: Any) -> None:
    """Find how many units, or how long a test, would demonstrate a reliability."""
    from lifetest.planning.demonstration import demonstrate

    found = demonstrate(**options)
    emit(found.to_dict() if as_json else str(found))
