"""Totals and averages among the data: a row that summarises others is no unit."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from lifetest.base.arrays import Array
from lifetest.base.typed_numbers import parse_integer
from lifetest.errors import LifetestError
from lifetest.reading.column import Column
from lifetest.reading.questions import Question

_STATISTICS: dict[str, list[Callable[[Array], object]]] = {
    "(?:sub|grand)?totals?|sum|summe|gesamt|somme": [np.sum, len],
    "mean|average|avg|mittelwert|moyenne|mttf|mtbf": [np.mean],
    "median": [np.median],
    "min|minimum": [np.min],
    "max|maximum": [np.max],
    "count|n": [len],
    r"sd|std|std?\.? ?dev|standard deviation": [np.std, lambda values: values.std(ddof=1)],
}
_LABEL = re.compile(
    rf"(?:\S+ )?(?:{'|'.join(f'({words})' for words in _STATISTICS)})(?:[ :=.(].{{0,30}})?",
    re.IGNORECASE,
)


def summary_rows(columns: Sequence[Column], numbers: Sequence[int], stated: str | None) -> Array:
    """Which rows to leave out. It takes both a label and the arithmetic; one alone is a doubt."""
    if stated is not None:
        return _as_stated(stated, numbers)
    numeric = [c for c in columns if (c.numeric or c.durations) and not c.flags]
    labels = _labels(columns)
    summary = np.zeros(len(numbers), bool)
    summary[list(labels)] = True
    doubtful = []
    for row, (label, statistics) in labels.items():
        if not any(_summarises(column, row, summary, statistics) for column in numeric):
            summary[row] = False
            doubtful += [row] if _stands_out(label) else []
    last = len(numbers) - 1
    if last not in labels and not _has_status(columns, last):
        doubtful += [last] * any(map(_ends_in_its_sum, numeric))
    doubtful += [row for row in _footer(columns) if not summary[row]]
    if doubtful:
        rows = ",".join(str(numbers[row]) for row in sorted({*doubtful, *np.flatnonzero(summary)}))
        raise Question(
            f"row {numbers[min(doubtful)]} may summarise other rows",
            ({"summary_rows": rows}, "it is no unit"),
            ({"summary_rows": "none"}, "every row is data"),
        )
    return summary


def _as_stated(stated: str, numbers: Sequence[int]) -> Array:
    parts = [] if stated.lower() == "none" else stated.replace(",", " ").split()
    wanted = [parse_integer(part) for part in parts]
    if absent := set(wanted) - set(numbers):
        raise LifetestError(f"--summary-rows: row {min(absent)} is not a row of the data")
    return np.isin(numbers, wanted)


def _has_status(columns: Sequence[Column], row: int) -> bool:
    statuses = (c for c in columns if c.status_words or (c.flags and c.name.status_rank))
    return any(column.filled[row] for column in statuses)


def _footer(columns: Sequence[Column]) -> list[int]:
    """Rows at the end whose label breaks the pattern of the units' own: 1, 2, 3, "B10 life"."""
    first, size = columns[0], len(columns[0].cells)
    if len(columns) < 2 or first.name.time_rank or first.name.about_outcome or not first.texts:
        return []

    def pattern(row: int) -> str:
        label = re.sub(r"\d+", "9", str(first.cells[row]).strip())
        # Numbered labels may have several prefixes, as pump_1 and motor_1 do.
        return re.sub(r"[^\W\d_]+" if "9" in label else r"\b[^\W\d]\b", "A", label)

    end = size
    while end > max(size - 20, 3) and pattern(end - 1) != pattern(0):
        end -= 1
    units = range(min(end, 200))
    if {pattern(row) for row in units} != {pattern(0)} or len({*first.cells[: len(units)]}) < len(
        units
    ):
        return []
    return [row for row in range(end, size) if first.filled[row] and not _has_status(columns, row)]


def _labels(columns: Sequence[Column]) -> dict[int, tuple[str, list[Callable[[Array], object]]]]:
    labels = {}
    for column in columns:
        found = {text: match for text in column.texts if (match := _LABEL.fullmatch(text.strip()))}
        rows = [row for row, cell in enumerate(column.cells) if cell in found] if found else []
        if len(rows) > 1000 or (column.flags and len(column.codes) > 1):
            continue
        for row in rows:
            if not _has_status(columns, row):
                label = column.cells[row]
                labels[row] = label, list(_STATISTICS.values())[(found[label].lastindex or 1) - 1]
    return dict(sorted(labels.items()))


def _stands_out(label: str) -> bool:
    """Max may be an operator, and N a grade; a total or a mean is hardly anything else."""
    return bool(
        re.fullmatch(
            r"(grand |sub.?)?(totals?|sum|mean|median|avg|average|sd|std\.? ?(dev)?):?",
            label.lower(),
        )
    )


def _summarises(
    column: Column, row: int, summary: Array, statistics: list[Callable[[Array], object]]
) -> bool:
    value, usable = column.numbers[row], np.isfinite(column.numbers) & ~summary
    rows = np.arange(len(summary))
    # Since the last summary that has data below it: a subtotal.
    above = rows[usable & (rows < row)]
    block = max(rows[summary & (rows < above.max(initial=0))], default=-1)
    decimals = len(np.format_float_positional(value).partition(".")[2])
    for values in (column.numbers[usable], column.numbers[above[above > block]]):
        for statistic in statistics if len(values) > 1 else ():
            if abs(statistic(values) - value) <= 0.5 * 10.0**-decimals + 1e-9 * abs(value):
                # The least and the greatest are also what a tie looks like.
                return statistic not in (np.min, np.max) or summary.sum() > 1
    return False


def _ends_in_its_sum(column: Column) -> bool:
    """Unlabelled, or labelled in another language. Round numbers add up by chance."""
    above, last = column.numbers[:-1], column.numbers[-1]
    if column.name.counts_something or len(column.levels) < 4 or not np.isfinite(last):
        return False
    digits = len(f"{last:.10g}".replace(".", "").strip("0"))
    return digits > 2 and bool(np.isclose(np.nansum(above), last, rtol=1e-9, atol=0))
