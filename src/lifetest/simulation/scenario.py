"""One scenario of a study, checked and ready to run."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.config_files import located
from lifetest.errors import LifetestError, check_positive, check_probability, unknown
from lifetest.estimation.methods import split_method
from lifetest.estimation.quantities.named import names_in
from lifetest.model.design import KEYS, Design, simulated_design
from lifetest.model.draw import likely_failures
from lifetest.model.families import Family, Model, get_family
from lifetest.model.families.modes import Modes, families_by_mode, one_family_each
from lifetest.model.families.steps import StepStress
from lifetest.model.lifetime import Distribution, Lifetimes, single
from lifetest.model.notation import Notation
from lifetest.simulation.settings import ScenarioSettings


@dataclass(frozen=True)
class Scenario:
    """`settings` are the user's, merged; `groups` holds a design and a model for each group."""

    kind: str
    label: str
    settings: ScenarioSettings
    model: Distribution
    groups: list[tuple[Design, Distribution]] = field(default_factory=list)

    @property
    def level(self) -> float:
        return self.settings.level

    @property
    def sided(self) -> str | None:
        return self.settings.sided

    @property
    def two_sided_level(self) -> float:
        """A one-sided bound is one end of the interval at this level."""
        return 2 * self.level - 1 if self.sided else self.level

    @property
    def resamples(self) -> int:
        return self.settings.resamples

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
    def slowness(self) -> float:
        """The rough cost of one lifetime, against a built-in family's."""
        family = self.model.family
        return 1 if isinstance(family, Family) else 3 * len(family.parameter_names) ** 2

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

    def methods(self, default: list[str], valid: Iterable[str]) -> list[str]:
        """A Bayesian one may have its loss beside it."""
        valid, chosen = list(valid), self.settings.given.get("methods", default)
        for name in (name for name in chosen if split_method(name)[0] not in valid):
            raise LifetestError(f"methods: {unknown('method', name, valid)}")
        return list(dict.fromkeys(chosen))

    def names(self, setting: str, default: list[str], valid: Iterable[str]) -> list[str]:
        valid, chosen = list(valid), self.settings.given.get(setting, default)
        with located(setting):
            for name in chosen:
                if name not in valid:
                    raise unknown(setting.removesuffix("s"), name, valid)
        return list(dict.fromkeys(chosen))


def notation_of(settings: ScenarioSettings, family: Model) -> Notation:
    if taken := settings.true.keys() & (settings.quantities or {}).keys():
        raise LifetestError(f"quantities: {min(taken)}: this name is taken")
    names = [*settings.true, *(settings.parameters or []), *(settings.priors or ())]
    return family.notation(names_in(names, settings.quantities), settings.letters)


def model_of(settings: ScenarioSettings, accelerated: bool = False) -> Distribution:
    """If `accelerated`, the lives at use conditions."""
    settings.require("family", "truth")
    check_probability("level", settings.level)
    if settings.mode_family:
        settings.require("modes")
    with located("family"):
        accelerates = None if settings.change_time else settings.accelerates
        family = get_family(settings.family, accelerates, None if settings.modes else settings.fix)
    if settings.modes is not None:
        with located("modes"):
            choices = families_by_mode(settings.modes, family, settings.mode_family, settings.fix)
            family = Modes.of_truth(one_family_each(choices), settings.true, settings.letters)
    notation, truth = notation_of(settings, family), settings.true
    with located("truth"):
        for name in settings.true:
            if accelerated and notation.meanings.get(name) == "acceleration":
                del truth[name]
        return single(Lifetimes(family, notation.values(truth)))


def factor_of(settings: ScenarioSettings, family: Model) -> float:
    with located("truth"):
        meanings = notation_of(settings, family).meanings
        factors = [v for name, v in settings.true.items() if meanings.get(name) == "acceleration"]
        if len(factors) != 1:
            raise LifetestError(
                f"acceleration: this setting is {'given twice' if factors else 'missing'}"
            )
        check_positive("the acceleration factor", factors[0])
    return factors[0]


def step_model_of(settings: ScenarioSettings) -> Distribution:
    settings.require("change_time")
    in_use, size = model_of(settings, accelerated=True), design_of(settings).size
    with located("change_time"):
        family = StepStress.of(
            in_use.family, settings.change_time, settings.step_model, settings.accelerates, size
        )
        family.change.check_fits(size)
    return in_use.stepped(factor_of(settings, family), family)


def design_of(settings: ScenarioSettings) -> Design:
    if not settings.picked("removals", "gammas"):
        settings.require("units")
    given = settings.picked(*KEYS)
    with located(", ".join(given)):
        return simulated_design(given)
