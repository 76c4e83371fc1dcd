"""One module for each kind of study.

They load by name, so that the workflow can rerun only the studies whose code has changed.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol, cast

import numpy as np

from lifetest.simulation.scenario import Scenario
from lifetest.simulation.series import Series
from lifetest.simulation.settings import ScenarioSettings


class StudyKind(Protocol):
    SETTINGS: tuple[str, ...]  # the keys that it accepts

    def prepare(self, settings: ScenarioSettings) -> Scenario:
        """Refuses whatever could not be run."""

    def effort(self, scenario: Scenario) -> float:
        """The rough cost of one replicate, in lifetimes."""

    def replicate(
        self, scenario: Scenario, rng: np.random.Generator, size: int
    ) -> Iterator[Series]: ...


def kind_module(kind: str) -> StudyKind:
    return cast(StudyKind, import_module(f"{__name__}.{kind}"))
