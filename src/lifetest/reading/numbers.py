"""Columns of numbers, with the decimal mark settled once for the whole file."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifetest.arrays import Array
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


def decimal_mark(columns: Sequence[Sequence[Any]], delimiter: str | None) -> tuple[str, str | None]:
    """The mark that the numbers themselves show, else the one that goes with the delimiter.

    Also returns a note if the delimiter decided.
    """
    doubtful: dict[str, list[str]] = {".": [], ",": []}
    whole = False
    for cell in (cell for column in columns for cell in column if isinstance(cell, str)):
        text = cell.strip().rstrip("+ ")
        last = max(text.rfind("."), text.rfind(","))
        if last < 0:
            whole |= text.isdigit()
        elif looks_numeric(text):
            mark = text[last]
            if text.count(mark) > 1:
                return _OTHER[mark], None
            if not _GROUPED[mark].fullmatch(text):
                return mark, None
            doubtful[mark].append(text)
    if not (marks := [mark for mark in doubtful if doubtful[mark]]):
        return ".", None
    mark, example = marks[-1], doubtful[marks[-1]][0]
    # Whoever writes 230 beside 1.050 is not padding decimals with zeros.
    grouping = whole and any(text.endswith("0") for text in doubtful[mark])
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
        except ValueError:
            pass
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            values[index] = _parse(cell, decimal) if isinstance(cell, str) else cell
        except ValueError:
            mark = f" with '{decimal}' as its decimal mark" if looks_numeric(cell) else ""
            raise RowError(index, f"the {what} {cell[:60]!r} is not a number{mark}") from None
    return values


def _parse(cell: str, decimal: str) -> float:
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace("−", "-").lower()
    if text in _BLANK or text in _OPEN:
        return np.inf if text in _OPEN else np.nan
    if not _VALID[decimal].fullmatch(text):
        raise ValueError
    return float(re.sub(rf"[{_OTHER[decimal]}'’\s]", "", text).replace(",", "."))
