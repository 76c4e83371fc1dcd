"""The lifetime families, by name."""

import re

from lifetest.errors import LifetestError, unknown
from lifetest.model.families.base import Family
from lifetest.model.families.extreme_value import ExtremeValue
from lifetest.model.families.logistic import Logistic
from lifetest.model.families.model import Model
from lifetest.model.families.normal import Normal

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        Logistic("loglogistic", "Log-logistic"),
        Normal("lognormal", "Log-normal"),
        ExtremeValue("weibull", "Weibull"),
        ExtremeValue("exponential", "Exponential", fixed_sigma=True),
    )
}


def get_family(family: object) -> Model:
    if isinstance(family, Model):
        return family
    spelled = re.fullmatch(r"([a-z]+)(?:(\d+)p?)?", re.sub(r"[\W_]", "", str(family).lower()))
    if not spelled or spelled[1] not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    found = FAMILIES[spelled[1]]
    # As in other tools' weibull3 and Exponential_2P, a digit counts the parameters.
    if spelled[2] not in (None, count := "1" if found.fixed_sigma else "2"):
        raise LifetestError(
            f"unknown family {family!r}: the {found.name} family here is the {count}-parameter "
            "one, with no threshold"
        )
    return found
