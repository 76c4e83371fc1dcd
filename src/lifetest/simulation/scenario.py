"""One scenario of a study, checked and ready to run."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.config_files import located
from lifetest.errors import LifetestError, check_probability, unknown
from lifetest.model.design import Design
from lifetest.model.draw import likely_failures
from lifetest.model.families import Model, get_family
from lifetest.model.lifetime import Distribution, Lifetimes, single
from lifetest.model.notation import Notation


@dataclass(frozen=True)
class Scenario:
    """`settings` are the user's, merged; `groups` holds a design and a model for each group."""

    kind: str
    label: str
    settings: dict[str, Any]
    model: Distribution
    groups: list[tuple[Design, Distribution]] = field(default_factory=list)

    @property
    def level(self) -> float:
        return float(self.settings.get("level", 0.95))

    @property
    def sided(self) -> str | None:
        return self.settings.get("sided")

    @property
    def two_sided_level(self) -> float:
        """A one-sided bound is one end of the interval at this level."""
        return 2 * self.level - 1 if self.sided else self.level

    @property
    def resamples(self) -> int:
        return int(self.settings.get("resamples", 199))

    @property
    def notation(self) -> Notation:
        return notation_of(self.settings, self.model.family)

    @property
    def true_values(self) -> Array:
        """As a fit to all its groups has them."""
        groups = len(self.groups)
        values: dict[int, float] = {}
        for group, (_, model) in enumerate(self.groups):
            values |= zip(self.model.family.group(group, groups)[1], model.values, strict=True)
        return np.array([values[row] for row in sorted(values)])

    @property
    def lifetimes(self) -> int:
        """About how many lifetimes one replicate draws."""
        return sum(likely_failures(design, model) for design, model in self.groups)

    @property
    def block_size(self) -> int:
        lifetimes = self.lifetimes
        return 5000 if lifetimes <= 100 else max(1, min(1000, 2_000_000 // lifetimes))

    def stream(self, seed: int, block: int, purpose: int = 0) -> np.random.Generator:
        """A block's own random numbers. Only what shapes the data enters, so other methods,
        other labels and other scenarios leave the samples as they are."""
        content = [
            [design.content(), model.family.identity(), *(f"{v + 0.0:.12g}" for v in model.values)]
            for design, model in self.groups
        ]
        digest = int.from_bytes(hashlib.sha256(json.dumps(content).encode()).digest()[:16])
        return np.random.default_rng(
            np.random.SeedSequence([digest, seed], spawn_key=(purpose, block))
        )

    def names(self, setting: str, default: list[str], valid: Iterable[str]) -> list[str]:
        valid, chosen = list(valid), self.settings.get(setting, default)
        with located(setting):
            for name in chosen:
                if name not in valid:
                    raise unknown(setting.removesuffix("s"), name, valid)
        return list(dict.fromkeys(chosen))


def require(settings: dict[str, Any], *names: str) -> None:
    for name in names:
        if name not in settings:
            raise LifetestError(f"{name}: this setting is missing")


def notation_of(settings: dict[str, Any], family: Model) -> Notation:
    names = [*settings["truth"], *settings.get("parameters", [])]
    return family.notation(names, settings.get("letters"))


def model_of(settings: dict[str, Any], accelerated: bool = False) -> Distribution:
    require(settings, "family", "truth")
    check_probability("level", settings.get("level", 0.95))
    with located("family"):
        family = get_family(settings["family"])
    notation, truth = notation_of(settings, family), dict(settings["truth"])
    with located("truth"):
        for name in settings["truth"]:
            if accelerated and notation.meanings.get(name) == "acceleration":
                del truth[name]
        return single(Lifetimes(family, notation.values(truth)))


def design_of(settings: dict[str, Any]) -> Design:
    if not settings.keys() & {"removals", "gammas"}:
        require(settings, "units")
    names = ("units", "scheme", "removals", "records", "gammas", "left_censor")
    given = {name: settings[name] for name in names if name in settings}
    with located(", ".join(given)):
        return Design(**given)
