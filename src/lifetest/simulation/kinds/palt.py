"""PALT studies: estimation with two groups."""

from typing import Any

from lifetest.base.config_files import located
from lifetest.base.typed_numbers import round_share
from lifetest.errors import LifetestError
from lifetest.model.design import Design
from lifetest.simulation.kinds.estimation import ANALYSIS, checked, effort, replicate
from lifetest.simulation.scenario import Scenario, model_of, notation_of, require

__all__ = ["SETTINGS", "effort", "prepare", "replicate"]

SETTINGS = (
    *("units", "scheme", "share", "accelerated_units", "accelerated_scheme", "acceleration"),
    *ANALYSIS,
)


def prepare(settings: dict[str, Any]) -> Scenario:
    model = model_of(settings, accelerated=True)
    require(settings, "units")
    with located("truth"):
        meanings = notation_of(settings, model.family).meanings
        factors = [v for name, v in settings["truth"].items() if meanings[name] == "acceleration"]
        if len(factors) != 1:
            raise LifetestError(
                f"acceleration: this setting is {'given twice' if factors else 'missing'}"
            )
        stressed = model.accelerated(factors[0])
    if ("share" in settings) == ("accelerated_units" in settings):
        raise LifetestError("give either share or accelerated_units")
    units, scheme = settings["units"], settings.get("scheme")
    count = settings.get("accelerated_units", round_share(settings.get("share", 0), units))
    if not 0 < count < units:
        raise LifetestError(f"share: accelerating {count} of {units} units leaves a group empty")
    with located("scheme, in the use group"):
        use = Design(units - count, scheme)
    with located("scheme, in the accelerated group"):
        accelerated = Design(count, settings.get("accelerated_scheme", scheme))
    return checked(Scenario("palt", "", settings, model, [(use, model), (accelerated, stressed)]))
