"""One module for each kind of study. Each has:

- SETTINGS: the keys that it accepts;
- prepare(settings): a checked Scenario;
- effort(scenario): the rough cost of one replicate, in lifetimes;
- replicate(scenario, rng, size): a Series for each quantity.

They load by name, so that the workflow can rerun only the studies whose code has changed.
"""

from importlib import import_module
from types import ModuleType


def kind_module(kind: str) -> ModuleType:
    return import_module(f"{__name__}.{kind}")
