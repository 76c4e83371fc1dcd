"""Columns of numbers, with the decimal mark settled once for the whole file."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError
from lifetest.model.sample import RowError

_BLANK = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "*", "-", ".", "?"])
_OPEN = frozenset(["inf", "+inf", "infinity", "∞"])
_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s*\+?")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_VALID = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}'’\s]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}})"
        rf"(?:\{mark}\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in ((".", ","), (",", r"\."))
}
# In place of a delimiter. A number kept as text in a workbook follows no convention.
WORKBOOK = "xlsx"
_OTHER = {".": ",", ",": "."}


def looks_numeric(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(_LOOKS_NUMERIC.fullmatch(cell.strip()[:100]))


def is_placeholder(text: str) -> bool:
    return text.strip().lower() in _BLANK | _OPEN


def is_missing(cell: Any) -> bool:
    """Not an asterisk, which may be a mark."""
    return cell.strip().lower() in _BLANK - {"*"} if isinstance(cell, str) else cell != cell


def rough_numbers(
    cells: Sequence[Any], decimal: str | None, delimiter: str | None
) -> dict[Any, float]:
    """Each cell's likely value, or NaN: evidence about a column that may never be read."""
    try:
        decimal = decimal or decimal_mark([cells], delimiter)[0]
    except LifetestError:
        decimal = "."
    values = {}
    for cell in cells:
        try:
            text = isinstance(cell, str)
            values[cell] = _parse(cell.rstrip("+ "), decimal) if text else float(cell)
        except (TypeError, ValueError):
            values[cell] = np.nan
    return values


def decimal_mark(columns: Sequence[Sequence[Any]], delimiter: str | None) -> tuple[str, str | None]:
    """The mark that the numbers themselves show, else the one that goes with the delimiter.

    Also returns a note if the delimiter decided.
    """
    doubtful: dict[str, list[str]] = {".": [], ",": []}
    whole: set[int] = set()
    padded: set[int] = set()
    for column, cell in ((i, c) for i, cells in enumerate(columns) for c in cells):
        text = cell.strip().rstrip("+ ") if isinstance(cell, str) else ""
        last = max(text.rfind("."), text.rfind(","))
        if last < 0:
            if text.isdigit() and text != "0":
                whole.add(column)
        elif looks_numeric(text):
            mark = text[last]
            if text.count(mark) > 1:
                return _OTHER[mark], None
            if not _GROUPED[mark].fullmatch(text):
                return mark, None
            doubtful[mark].append(text)
            if text.endswith("0"):
                padded.add(column)
    if not (marks := [mark for mark in doubtful if doubtful[mark]]):
        return ".", None
    mark, example = marks[-1], doubtful[marks[-1]][0]
    # Whoever writes 230 above 1.050 is not padding decimals with zeros.
    grouping = whole & padded
    if len(marks) == 1 and mark == "," == delimiter:
        return ".", f"{example} is read with a thousands separator; --decimal ',' says otherwise."
    conventional = delimiter != WORKBOOK and (mark == ",") == (delimiter == ";")
    if len(marks) == 1 and not grouping and conventional:
        note = f"{example} is read with a decimal comma; --decimal '.' says otherwise."
        return mark, note if mark == "," else None
    raise LifetestError(
        f"in {example} the '{mark}' could mark decimals or thousands; "
        "give the decimal mark with --decimal '.' or --decimal ','"
    )


def parse_column(cells: Sequence[Any], decimal: str, what: str) -> Array:
    """Blank cells become NaN, for the caller to accept or refuse."""
    if decimal == ".":
        try:
            return np.fromiter(map(float, cells), float, len(cells))
        except (TypeError, ValueError):
            pass
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            values[index] = _parse(cell, decimal) if isinstance(cell, str) else float(cell)
        except (TypeError, ValueError):
            text = str(cell)[:60]
            mark = f" with '{decimal}' as its decimal mark" if looks_numeric(text) else ""
            raise RowError(index, f"the {what} {text!r} is not a number{mark}") from None
    return values


def _parse(cell: str, decimal: str) -> float:
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace("−", "-").lower()
    if text in _BLANK or text in _OPEN:
        return np.inf if text in _OPEN else np.nan
    if not _VALID[decimal].fullmatch(text):
        raise ValueError
    return float(re.sub(rf"[{_OTHER[decimal]}'’\s]", "", text).replace(",", "."))
