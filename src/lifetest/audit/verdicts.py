"""A verdict for each printed value."""

import math
from typing import Any

import pandas as pd

from lifetest.audit.bands import Band
from lifetest.audit.context import Context, Symbolic
from lifetest.audit.published import Cell
from lifetest.errors import LifetestError

VERDICTS = ("agrees", "explained", "differs")


def limits(cell: Cell, band: Band) -> tuple[float, float]:
    """The band in the printed unit, widened by print rounding."""
    slack = cell.rounding * (1 + 1e-9)
    return band.low * cell.factor - slack, band.high * cell.factor + slack


def supports(result: Band | Symbolic, cell: Cell) -> bool:
    if isinstance(result, Symbolic):
        return result.matches
    low, high = limits(cell, result)
    return low <= cell.value <= high


def judge(context: Context) -> pd.DataFrame:
    """`agrees` by the stated method; else `explained` by the first named alternative that gives
    the printed value; else `differs`."""
    calculated, alternatives = (context.own(f, {}, context) for f in ("calculate", "alternatives"))
    rows = []
    for cell in context.cells:
        if not cell.measure and cell.id not in calculated:
            raise LifetestError(f"{context.paper}: the cell {cell.id} names no measure")
        result = context.band(cell) if cell.measure else calculated[cell.id]
        row: dict[str, Any] = {
            "paper": context.paper,
            "table": cell.table,
            "row": cell.row,
            "column": cell.column,
            "published": cell.published,
            **_recomputed(cell, result),
            "verdict": "agrees",
            "finding": "",
            "alternative": "",
            "alternative_value": "",
            "tried": "",
            "study": cell.study and context.studies[cell.study].name,
        }
        if not supports(result, cell):
            tried = {
                name: other[cell.id] for name, other in alternatives.items() if cell.id in other
            }
            found = next((name for name, other in tried.items() if supports(other, cell)), None)
            row |= {"verdict": "explained" if found else "differs", "tried": "; ".join(tried)}
            if found:
                value = _recomputed(cell, tried[found])["recomputed"]
                row |= {"alternative": found, "alternative_value": value}
        rows.append(row)
    return pd.DataFrame(rows)


def _recomputed(cell: Cell, result: Band | Symbolic) -> dict[str, Any]:
    if isinstance(result, Symbolic):
        return {"recomputed": result.text, "low": math.nan, "high": math.nan, "se": math.nan}
    low, high = limits(cell, result)
    value, se = result.value * cell.factor, result.se * cell.factor
    return {"recomputed": float(value), "low": float(low), "high": float(high), "se": float(se)}
