"""A table from one sheet of an xlsx workbook, as the user sees it there."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from lifetest.base import limits
from lifetest.errors import LifetestError, unknown
from lifetest.reading.column import SURVIVOR_TEXT
from lifetest.reading.numbers import WORKBOOK
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import HEAD_ROWS, Row, Table, build_table, filled, find_layout

Cells = dict[tuple[int, int], Any]  # by row and column, from 1


def workbook_table(raw: bytes, options: ReadOptions) -> Table:
    import openpyxl

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        limits.check("bytes in the unpacked workbook", unpacked, 5 * limits.FILE_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which we do not read
            # Only a full load shows merged cells and hidden rows, and only the other the formulas.
            book = openpyxl.load_workbook(io.BytesIO(raw), data_only=True)
            written = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)
            sheets = {s.title: _Sheet(s, written[s.title]) for s in book.worksheets}
            name = _choose(sheets, options)
            table = sheets[name].table(options)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise LifetestError(f"cannot open this as an xlsx workbook: {error}") from None
    if len(sheets) > 1:
        hidden = [title for title, sheet in sheets.items() if not sheet.visible and title != name]
        others = [title for title in sheets if title not in (name, *hidden)]
        passed = f", not {', '.join(others)}" * bool(others)
        passed += f"; hidden, and not read: {', '.join(hidden)}" * bool(hidden)
        table.notes.insert(0, f"Read the sheet '{name}'{passed}.")
    return table


def _choose(sheets: dict[str, "_Sheet"], options: ReadOptions) -> str:
    if options.sheet is not None:
        numbered = {str(i + 1): name for i, name in enumerate(sheets)}
        known = numbered | {name.casefold(): name for name in sheets}
        if options.sheet.casefold() not in known:
            raise unknown("sheet", options.sheet, sheets)
        return known[options.sheet.casefold()]
    layouts = {
        name: layout
        for name, sheet in sheets.items()
        if (layout := find_layout(list(islice(filled(sheet.rows()), HEAD_ROWS)), options))
    }
    shown = [name for name in layouts if sheets[name].visible]
    if layouts and not shown:
        raise LifetestError(
            f"only hidden sheets hold data: {', '.join(layouts)}; name one with --sheet"
        )
    likely = [name for name in shown if layouts[name].known_names] or shown
    if len(likely) > 1:
        raise LifetestError(f"the sheets {', '.join(likely)} all hold data; choose with --sheet")
    return (likely or list(sheets))[0]


class _Sheet:
    def __init__(self, values: Any, written: Any) -> None:
        self.values, self.written = values, written
        self.visible = values.sheet_state == "visible"
        self.unsaved: Cells = {}
        self.merged: Cells = {}
        self.annotated: Cells = {}

    def rows(self) -> Iterator[Row]:
        self.written.reset_dimensions()  # some writers record a smaller range than they fill
        copies = self._merged_copies()
        last_row = max((row for row, _ in copies), default=0)
        written = iter(self.written.iter_rows())
        number = 0
        while (cells := next(written, None)) is not None or number < last_row:
            number += 1
            row = [self._value(number, i, cell) for i, cell in enumerate(cells or (), 1)]
            for column in range(1, self.values.max_column + 1) if copies else ():
                if source := copies.get((number, column)):
                    row += [""] * (column - len(row))
                    row[column - 1] = _plain(source.value)
                    if source.row != number:
                        self.merged[number, column] = source.coordinate
            yield number, row

    def _value(self, row: int, column: int, written: Any) -> Any:
        if written.value is None:
            return ""
        saved = self.values.cell(row, column)
        if saved.comment or (saved.has_style and saved.font.strike):
            self.annotated[row, column] = saved.coordinate
        if saved.data_type == "n" and saved.has_style and _marks_a_survivor(saved.number_format):
            return f"{saved.value}+"
        if written.data_type == "f" and saved.value is None and saved.data_type == "n":
            self.unsaved[row, column] = saved.coordinate
            return float("nan")
        return _plain(saved.value)

    def _merged_copies(self) -> Cells:
        """A merged value holds for each of its cells. A heading or a title stands once."""
        copies: Cells = {}
        for area in self.values.merged_cells.ranges:
            source = area.start_cell
            beside = (cell.value for cell in self.values[source.row])
            if source.value is not None and any(not isinstance(v, str | None) for v in beside):
                limits.check("merged cells", area.size["rows"] * area.size["columns"], 10**6)
                across = not isinstance(source.value, str)
                copies |= {at: source for at in area.cells if across or at[1] == source.column}
        return copies

    def table(self, options: ReadOptions) -> Table:
        table = build_table(self.rows(), options, WORKBOOK)
        used = set(table.row_numbers)
        table.unsaved, table.merged = (
            {column - 1: place for (row, column), place in reversed(found.items()) if row in used}
            for found in (self.unsaved, self.merged)
        )
        if table.merged:
            table.notes.append("A merged cell's value is read for each of its rows.")
        if marks := [place for (row, _), place in self.annotated.items() if row in used]:
            table.notes.append(
                f"Comments and struck-out text count for nothing: {len(marks)}, from {marks[0]}."
            )
        hidden = [n for n, row in self.values.row_dimensions.items() if row.hidden and n in used]
        if hidden:
            table.notes.append(
                f"Hidden or filtered rows are included: {len(hidden)}, from row {min(hidden)}."
            )
        return table


def _marks_a_survivor(style: str) -> bool:
    """A number shown as 1000+, >1000 or 1000 (runout)."""
    shown = re.sub(r'\[[^]]*\]|["\\]', "", style.partition(";")[0]).strip()
    return shown.endswith("+") or shown.startswith((">", "≥")) or bool(SURVIVOR_TEXT.search(shown))


def _plain(value: Any) -> Any:
    # Formatted h:mm, a duration looks like a time of day, or from 24 hours like a day in 1900.
    if isinstance(value, time):
        return value.isoformat()
    if isinstance(value, datetime) and value < datetime(1905, 1, 1):
        from openpyxl.utils.datetime import to_excel

        return timedelta(days=to_excel(value))
    if type(value) in (int, float) or isinstance(value, datetime | timedelta):
        return value
    return "" if value is None else str(value)
