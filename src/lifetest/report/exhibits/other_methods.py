"""A data set's estimates by the methods and intervals that its file lists."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from lifetest.base.display import span
from lifetest.errors import LifetestError
from lifetest.estimation.compare import Comparison
from lifetest.estimation.described import choices, fit_as_described, model_as_described
from lifetest.estimation.fit import Fit
from lifetest.model.families import get_families
from lifetest.model.keys import STEP_KEYS
from lifetest.model.sample import Sample
from lifetest.plots.posteriors import posterior_plot
from lifetest.prediction.predict import predict
from lifetest.reading.dataset import DataFile
from lifetest.report.exhibits import Exhibit


def other_methods(
    config: DataFile, sample: Sample, seed: int, remarks: list[str]
) -> Iterator[Exhibit]:
    """What cannot be done is added to `remarks`."""
    rows, reasons, bayesian = [], dict[str, None](), dict[str, Fit]()
    for family in get_families(config.family):
        for method, interval in choices(config):
            try:
                model = model_as_described(config, sample, family)
                fit = fit_as_described(
                    config, sample, model, method, interval, config.level, seed, config.sided
                )
                lives = Comparison([fit], {}, **config.asked).lives(fit)
                values = fit.parameters | fit.view(*{"B10"} - lives.keys()) | lives
            except LifetestError as error:
                remarks.append(f"{family.title}, {method}: {error}.")
                continue
            if method.startswith("bayes"):
                bayesian.setdefault(family.name, fit)
            for name, v in values.items():
                if not (family.fixed_sigma and name in ("sigma", "shape")):
                    rows.append(
                        (family.title, method, interval, name, v.estimate, v.se, v.lower, v.upper)
                    )
                    reasons |= (
                        {f" {family.title}, {method}, {name}: {v.reason}.": None}
                        if v.reason
                        else {}
                    )
    if rows:
        priors = "".join(
            f" Priors: {fit.posterior().chart.description()}."
            for fit in list(bayesian.values())[:1]
        )
        columns = ["family", "method", "interval", "quantity", "estimate", "se", "lower", "upper"]
        caption = f"Estimates by the methods asked for, with {config.level * 100:g}% intervals."
        yield Exhibit(
            "methods", caption + priors + "".join(reasons), pd.DataFrame(rows, columns=columns)
        )
    if fits := list(bayesian.values()):
        yield Exhibit("posteriors", "Priors and posteriors.", posterior_plot(fits))
        if (
            config.use_group is None
            and not (config.mode_column or config.stress_column)
            and sample.running
            and (not sample.design or sample.design.withdraws_only)
        ):
            yield _predictions(config, fits)


def _predictions(config: DataFile, fits: list[Fit]) -> Exhibit:
    rows, counts = [], ""
    for fit, loss in product(fits, config.losses or ["squared"]):
        found = predict(
            fit.sample,
            fit.family.base,
            next=config.next or min(5, int(fit.sample.running)),
            by=config.by,
            level=config.level,
            method="bayes",
            priors=config.priors,
            loss=loss,
            letters=config.letters,
            **config.model_dump(include=set(STEP_KEYS)),
        )
        for one in found.predictions:
            limits = span(one.credible), span(one.hpd)
            rows.append((fit.family.title, one.p, found.loss, one.estimate, one.median, *limits))
        if (count := found.count) and fit.family.title not in counts:
            counts += (
                f" {fit.family.title}: by {count.time:g}, {count.expected:.3g} more are expected "
                f"({span(count.credible)})."
            )
    caption = (
        f"The next failures under each posterior, with {config.level * 100:g}% intervals. "
        "An estimate is left out where it is infinite or did not settle."
    )
    columns = ["family", "next", "loss", "estimate", "median", "credible", "HPD"]
    return Exhibit("posterior-predictions", caption + counts, pd.DataFrame(rows, columns=columns))
