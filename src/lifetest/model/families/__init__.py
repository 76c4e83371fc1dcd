"""The lifetime families, by name."""

from lifetest.errors import unknown
from lifetest.model.families.base import Family
from lifetest.model.families.extreme_value import ExtremeValue
from lifetest.model.families.logistic import Logistic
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


def get_family(family: str | Family) -> Family:
    if isinstance(family, Family):
        return family
    name = "".join(filter(str.isalpha, str(family).lower()))
    if name not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    return FAMILIES[name]
