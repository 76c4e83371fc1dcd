"""A table from one sheet of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from lifetest import limits
from lifetest.errors import LifetestError, unknown
from lifetest.reading.numbers import WORKBOOK
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import HEAD_ROWS, Row, Table, build_table, filled, find_layout


def workbook_table(raw: bytes, options: ReadOptions) -> Table:
    import openpyxl

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        limits.check("bytes in the unpacked workbook", unpacked, 5 * limits.FILE_BYTES)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            name = _choose(sheets, options)
            table = build_table(_rows(sheets[name]), options, WORKBOOK)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise LifetestError(f"cannot open this as an xlsx workbook: {error}") from None
    if len(sheets) > 1:
        table.notes.insert(0, f"Read the sheet '{name}'.")
    return table


def _choose(sheets: dict[str, Any], options: ReadOptions) -> str:
    if options.sheet is not None:
        numbered = {str(i + 1): name for i, name in enumerate(sheets)}
        known = numbered | {name.casefold(): name for name in sheets}
        if options.sheet.casefold() not in known:
            raise unknown("sheet", options.sheet, sheets)
        return known[options.sheet.casefold()]
    layouts = {
        name: layout
        for name, sheet in sheets.items()
        if (layout := find_layout(list(islice(filled(_rows(sheet)), HEAD_ROWS)), options))
    }
    likely = [name for name, layout in layouts.items() if layout.known_names] or list(layouts)
    if len(likely) > 1:
        raise LifetestError(f"the sheets {', '.join(likely)} all hold data; choose with --sheet")
    return (likely or list(sheets))[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers record a smaller range than they fill
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        yield number, [c if type(c) in (int, float) else "" if c is None else str(c) for c in cells]
