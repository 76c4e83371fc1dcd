"""What is particular to a paper. A paper that prints only simulated figures needs no module.

A module has:

- STUDIES, if its code reads any beyond those behind printed values: their names, written out;
- calculate(context): a Band or Symbolic for each cell that is not simulated;
- alternatives(context): by name, other calculations that might give the printed values;
- facts(context): the numbers that the paper's findings, claims and readings quote;
- formulas(): its printed formulas, checked.
"""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def paper_module(paper: str) -> ModuleType | None:
    name = f"{__name__}.{paper}"
    return import_module(name) if paper.isidentifier() and find_spec(name) else None
