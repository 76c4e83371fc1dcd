"""Results as plain text, and as JSON."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


class Printable:
    """A result whose `str` is a readable table: show the same at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def with_notes(notes: Iterable[str], text: str, warnings: Iterable[str] = ()) -> str:
    """Put the notes above the text, and above them, set apart, any warnings not in the text."""
    opening = "".join(f"Warning: {one}\n\n" for one in dict.fromkeys(warnings) if one not in text)
    return opening + "\n".join([*(f"Note: {note}" for note in notes), text])


def number(value: Any, digits: int = 6) -> str:
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "-"
    return f"{value:.{digits}g}"


def span(limits: Sequence[float]) -> str:
    return f"{number(limits[0])} to {number(limits[1])}"


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    cells = [list(header), *([number(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            [
                row[0].ljust(widths[0]),
                *(c.rjust(w) for c, w in zip(row[1:], widths[1:], strict=True)),
            ]
        ).rstrip()
        for row in cells
    )


def plain(value: Any) -> Any:
    """Built-in types only, with None for NaN and the infinities, which JSON cannot hold."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
