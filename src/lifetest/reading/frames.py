"""A DataFrame as a table, so that it is read exactly as a file is."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from lifetest.base import limits
from lifetest.reading.numbers import WORKBOOK
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import Table


def frame_table(frame: Any) -> Table:
    import pandas as pd

    limits.check("rows", len(frame), limits.FILE_ROWS)
    if not isinstance(frame, pd.DataFrame):  # another library's frame
        frame = pd.DataFrame({name: np.asarray(frame[name]) for name in frame.columns})
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, series in frame.items():
        cells = series.astype(object).where(series.notna(), "").tolist()
        columns.append(cells if series.dtype.kind in "iuf" else [_cell(c) for c in cells])
    header = [str(name).strip() for name in frame.columns]
    if frame.columns.nlevels > 1:
        parts = [[str(part) for part in name if part != ""] or [""] for name in frame.columns]
        distinct = len({one[-1] for one in parts}) == len(parts)
        header = [one[-1] if distinct else " ".join(one) for one in parts]
    return Table(header, columns, range(1, len(frame) + 1), WORKBOOK)


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if type(value) in (int, float) or isinstance(value, datetime | timedelta):
        return value
    return value.isoformat() if isinstance(value, date) else str(value)


def as_in_sample(table: Table, options: ReadOptions) -> ReadOptions:
    """Columns named as the arguments of Sample mean the same: `time` to `end` is an interval."""
    names = {name.lower() for name in table.header}
    if {"time", "end"} <= names <= {"time", "end", "count", "group"} and not options.columns():
        return replace(options, start_column="time", end_column="end")
    return options
