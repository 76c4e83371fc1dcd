"""The commands that analyse a data file: fit, palt and predict."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from lifetest.cli import options as shared
from lifetest.cli.fitting import (
    Request,
    compare,
    design_keys,
    explaining_no_estimate,
    is_bayesian,
    note_unused_resampling,
    one_group,
    read,
    take_family,
    unit_of,
    without_estimate,
)
from lifetest.cli.options import INTEGER, NUMBER, take
from lifetest.cli.output import emit, progress_bar
from lifetest.errors import LifetestError, NoEstimateError

if TYPE_CHECKING:
    from lifetest.model.sample import Sample

_MOST_UNITS_TESTED_UNASKED = 500


@click.command("fit")
@shared.interval_options
@click.option(
    "--goodness/--no-goodness",
    default=None,
    help=f"Bootstrap the K-S test.  [default: up to {_MOST_UNITS_TESTED_UNASKED} units]",
)
@click.option(
    "--prior",
    type=NUMBER,
    nargs=2,
    metavar="SHAPE SCALE",
    help="An inverse-gamma prior for the exponential mean.",
)
@shared.mode_options
@shared.design_options
@shared.file_options
def fit_command(goodness: bool | None, prior: tuple[float, float] | None, **options: Any) -> None:
    """Fit lifetime distributions to FILE ("-" reads standard input)."""
    from lifetest.estimation.one_sample import fit

    request, sample = Request.take(options), one_group(options)
    modes = take(options, ("mode_family", "shared"))
    if sample.mode is not None:
        if prior:
            raise LifetestError("with failure modes, give --prior-for in place of --prior")
        return _fit_modes(sample, request, options | modes, bool(goodness))
    for name in (name for name, value in modes.items() if value):
        raise LifetestError(f"--{name.replace('_', '-')} needs --mode-column")
    posterior, posterior_text = _posterior(sample, request.family, prior, options["level"])
    if prior and request.bayesian:
        if options["priors"]:
            raise LifetestError("give --prior or --prior-for, not both")
        options["priors"] = {"scale": "inverse-gamma({!r}, {!r})".format(*prior)}
    if posterior and not (sample.failures or request.bayesian or options["sided"]):
        result = without_estimate(sample, "exponential", NoEstimateError("no failures, so no MLE"))
        text = f"{sample}: no MLE{posterior_text}"
        return emit(result | posterior if request.as_json else text, sample.notes, sample.warnings)
    tested = goodness or (goodness is None and sample.units <= _MOST_UNITS_TESTED_UNASKED)
    comparison = request.compare(sample, partial(fit, sample), options, tested)
    if goodness is None and not tested:
        comparison.no_goodness = "the sample is large, so it runs only with --goodness"

    def figure() -> Any:
        from lifetest.plots.fits import fit_sheet

        return fit_sheet(comparison.fits, request.unit)

    request.emit(sample, comparison, figure, (posterior, posterior_text))


def _fit_modes(sample: "Sample", request: Request, options: dict[str, Any], goodness: bool) -> None:
    from lifetest.estimation.modes_fit import fit_modes

    as_json = request.as_json
    if goodness and options["shared"]:
        raise LifetestError("--goodness tests each mode alone, so it cannot go with --shared")
    with (
        progress_bar("resamples") as progress,
        explaining_no_estimate(sample, request.family, as_json),
    ):
        found = fit_modes(sample, request.family, progress=progress, **options)
        found.asked = request.asked
        for comparison in found.comparisons.values() if goodness else ():
            comparison.test_goodness()
        if request.advises:
            found.advise_if_few()
        content = found.to_dict() if as_json else found.summary()
    note_unused_resampling(sample, goodness or request.resampled)
    if request.plot:
        from lifetest.plots.modes import modes_plot
        from lifetest.plots.style import save_figure

        save_figure(modes_plot(found, request.unit), request.plot)
    emit(content, sample.notes + found.remarks * as_json, found.warnings)


def _posterior(
    sample: "Sample", family: str, prior: tuple[float, float] | None, level: float
) -> tuple[dict[str, Any], str]:
    if not prior:
        return {}, ""
    from dataclasses import asdict

    from lifetest.base.display import plain, span
    from lifetest.estimation.exponential.bayes import exponential_posterior
    from lifetest.model.families import get_family

    if family.lower() in ("all", "shipped") or not get_family(family).fixed_sigma:
        raise LifetestError("--prior is for --family exponential")
    found = exponential_posterior(sample, *prior, level=level)
    reasons = {
        "the mean is infinite unless the shape exceeds 1": found.shape <= 1,
        "the upper limit is beyond 1e308, so it rests on the prior alone": found.upper == math.inf,
    }
    text = "; ".join(text for text, applies in reasons.items() if applies)
    reason = {"reason": text} if text else {}
    return {"posterior": plain(asdict(found)) | reason}, (
        f"\n\nPosterior of the mean life: inverse gamma with shape {found.shape:g} and scale "
        f"{found.scale:g}; mean {found.estimate:.6g}, {level * 100:g}% credible interval "
        f"{span((found.lower, found.upper))}{f': {text}' * bool(text)}."
    )


@click.command("palt")
@click.option("--use-group", metavar="NAME", help="The group at use conditions.")
@shared.step_options
@shared.interval_options
@shared.design_options
@shared.accelerated_options
@shared.file_options
def palt_command(use_group: str | None, **options: Any) -> None:
    """Fit a partially accelerated life test: two groups with a common shape, or step stress."""
    from lifetest.estimation.palt import fit_palt
    from lifetest.reading.prepare import apply_design, designed_groups

    if (use_group is None) == (options["change_time"] is None):
        raise LifetestError(
            "give either --use-group (constant stress) or --change-time (step stress)"
        )
    request, sample, design = Request.take(options), read(options), design_keys(options)
    data: Any
    if use_group is None:
        for name in (name for name in design if name.startswith("accelerated_")):
            raise LifetestError(f"--{name.replace('_', '-')}: step stress has only one group")
        data = sample = apply_design(sample, **design)
    else:
        use_group = next(iter(data := designed_groups(sample, use_group, design)))
    comparison = request.compare(sample, partial(fit_palt, data, use_group), options)

    def figure() -> Any:
        from lifetest.plots.fits import probability_plot

        return probability_plot(comparison.fits, request.unit)

    request.emit(sample, comparison, figure)


@click.command("predict")
@click.option(
    "--next", "count", type=INTEGER, metavar="P", help="Predict the next P failures.  [default: 1]"
)
@click.option("--by", type=NUMBER, help="Also predict how many survivors fail by this time.")
@click.option(
    "--family",
    default="best",
    show_default=True,
    help=f"{shared.FAMILY_HELP}; best (by AIC) or all of the first four; or shipped.",
)
@shared.method_options(("mle", "bayes"))
@shared.inference_options(9999)
@shared.fix_option
@shared.step_options
@shared.design_options
@shared.file_options
def predict_command(count: int | None, plot: str | None, as_json: bool, **options: Any) -> None:
    """Predict the failures that follow the test in FILE."""
    from lifetest.estimation.one_sample import fit
    from lifetest.estimation.palt import fit_palt
    from lifetest.model.keys import STEP_KEYS
    from lifetest.prediction.posterior_prediction import left_out_warnings
    from lifetest.prediction.predict import predict

    family = take_family(options)
    unit, sample, best_only = unit_of(options), one_group(options), family.lower() == "best"
    with explaining_no_estimate(sample, family, as_json):
        method = {name: options[name] for name in ("method", "priors", "loss")}
        method["fix"] = options.pop("fix")
        fit_one = partial(fit, sample, **method)
        if options["change_time"] is not None:
            steps = {name: options[name] for name in STEP_KEYS}
            fit_one = partial(fit_palt, sample, None, **method, **steps)
        comparison = compare(fit_one, "all" if best_only else family)
    families = [one.family.base for one in comparison.fits[: 1 if best_only else None]]
    note_unused_resampling(sample, not is_bayesian(options), "with --method bayes")
    notes = [*sample.notes, *comparison.remarks()]
    if best_only:
        notes.append(f"{families[0].title} has the lowest AIC; --family chooses another.")
    wanted = 1 if count is None else count
    with progress_bar(
        "steps", (options["resamples"] * (not is_bayesian(options)) + wanted) * len(families)
    ) as progress:
        results = [
            predict(sample, one, next=wanted, progress=progress, **options) for one in families
        ]
    if plot:
        from lifetest.plots.plans import prediction_plot
        from lifetest.plots.style import save_figure

        save_figure(prediction_plot(results[0], unit=unit), plot)
    if not as_json:
        return emit(
            "\n\n".join(result.summary() for result in results), notes, results[0].fit.warnings
        )
    each = [result.to_dict() for result in results]
    notes += [f"Warning: {text}" for text in left_out_warnings(results[0].fit)]
    emit(each[0] | {"fits": each} if family.lower() in ("all", "shipped") else each[0], notes)
