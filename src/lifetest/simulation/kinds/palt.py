"""PALT studies: estimation with two groups."""

from lifetest.base.config_files import located
from lifetest.base.typed_numbers import round_share
from lifetest.errors import LifetestError
from lifetest.model.design import Design
from lifetest.simulation.kinds.estimation import ANALYSIS, checked, effort, replicate
from lifetest.simulation.scenario import Scenario, model_of, notation_of
from lifetest.simulation.settings import ScenarioSettings

__all__ = ["SETTINGS", "effort", "prepare", "replicate"]

SETTINGS = (
    *("units", "scheme", "share", "accelerated_units", "accelerated_scheme", "acceleration"),
    "accelerates",
    *ANALYSIS,
)


def prepare(settings: ScenarioSettings) -> Scenario:
    model = model_of(settings, accelerated=True)
    settings.require("units")
    with located("truth"):
        meanings = notation_of(settings, model.family).meanings
        factors = [v for name, v in settings.true.items() if meanings[name] == "acceleration"]
        if len(factors) != 1:
            raise LifetestError(
                f"acceleration: this setting is {'given twice' if factors else 'missing'}"
            )
        stressed = model.accelerated(factors[0])
    if len(settings.picked("share", "accelerated_units")) != 1:
        raise LifetestError("give either share or accelerated_units")
    units, scheme = settings.units or 0, settings.scheme
    count = settings.accelerated_units or round_share(settings.share or 0, units)
    if not 0 < count < units:
        raise LifetestError(f"share: accelerating {count} of {units} units leaves a group empty")
    with located("scheme, in the use group"):
        use = Design(units - count, scheme)
    with located("scheme, in the accelerated group"):
        accelerated = Design(count, settings.accelerated_scheme or scheme)
    return checked(Scenario("palt", "", settings, model, [(use, model), (accelerated, stressed)]))
