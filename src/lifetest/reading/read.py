"""From a file to a Sample."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from lifetest import limits
from lifetest.arrays import Array
from lifetest.decoding import decode
from lifetest.errors import LifetestError
from lifetest.model.batch import Kind
from lifetest.model.sample import STATUSES, RowError, Sample
from lifetest.reading.columns import assign_roles, normalise
from lifetest.reading.numbers import decimal_mark, looks_numeric, parse_column
from lifetest.reading.options import ReadOptions
from lifetest.reading.status import could_be_status, is_word_column, read_kinds
from lifetest.reading.table import Table, is_blank
from lifetest.reading.text import text_table
from lifetest.reading.workbook import workbook_table


def read_sample(path: str | Path, **options: Any) -> Sample:
    """Read CSV, TSV, a list of times or xlsx; "-" is standard input.

    The options are those of the command line, such as `time_column` and `failed_code`. How
    anything doubtful was read is listed in the sample's `notes`.
    """
    chosen, name = ReadOptions(**options), "standard input" if str(path) == "-" else str(path)
    try:
        table = _table(_bytes(path), chosen)
        try:
            return _sample(table, chosen)
        except RowError as error:
            raise LifetestError(f"row {table.row_numbers[error.index]}: {error.problem}") from None
    except LifetestError as error:
        raise LifetestError(f"{name}: {error}") from None


def _bytes(path: str | Path) -> bytes:
    try:
        if str(path) == "-":
            raw = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            limits.check("bytes", Path(path).stat().st_size, limits.FILE_BYTES)
            with Path(path).open("rb") as file:
                raw = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise LifetestError(f"cannot be read: {error.strerror}") from None
    limits.check("bytes", len(raw), limits.FILE_BYTES)
    return raw


def _table(raw: bytes, options: ReadOptions) -> Table:
    if options.decimal not in (None, ".", ","):
        raise LifetestError(f"the decimal mark must be '.' or ',', not {options.decimal!r}")
    if raw.startswith(b"PK\x03\x04"):
        return workbook_table(raw, options)
    text, assumed = decode(raw, options.encoding)
    table = text_table(text, options)
    if assumed:
        table.notes.append("The file is not UTF-8; labels are read as Windows-1252 (--encoding).")
    return table


def _roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """Roles by name, then by content where only one reading is possible."""
    roles, given = assign_roles(table.header, options), options.columns()

    def spare() -> list[int]:
        unused = (i for i in range(len(table.header)) if i not in roles.values())
        return [i for i in unused if not all(map(is_blank, table.columns[i]))]

    if "time" in roles:
        roles.pop("start", None)
    elif not {"start", "end"} <= roles.keys():
        numeric = [i for i in spare() if looks_numeric(table.columns[i][0])]
        if len(numeric) != 1 or "start" in roles or "end" in roles:
            raise LifetestError(
                f"cannot tell which of the columns {', '.join(table.header)} holds the times; "
                "choose with --time-column, or --start-column and --end-column"
            )
        roles["time"] = numeric[0]
    if "time" in roles and "status" not in roles and "status" not in given:
        worded = [i for i in spare() if is_word_column(table.columns[i])]
        doubtful = [i for i in spare() if could_be_status(table.header[i], table.columns[i])]
        if len(worded) == 1 or (options.failed_code is not None and len(doubtful) == 1):
            roles["status"] = (worded or doubtful)[0]
        elif doubtful := worded + doubtful + ([] if table.named else spare()):
            raise LifetestError(
                f"column '{table.header[doubtful[0]]}' may tell failures from survivors; give "
                "--status-column and --failed-code, or --status-column none if every row failed"
            )
    if "time" in roles and "end" in roles and "status" not in roles:
        raise LifetestError(
            "there is a time and an end but no status; give --start-column if the rows are "
            "intervals, or --end-column none"
        )
    if options.failed_code is not None and "status" not in roles:
        raise LifetestError("--failed-code needs a status column; name it with --status-column")
    if ignored := spare():
        table.notes.append(f"Ignored columns: {', '.join(table.header[i] for i in ignored)}.")
    return roles


def _sample(table: Table, options: ReadOptions) -> Sample:
    roles = _roles(table, options)
    cells = {role: table.columns[index] for role, index in roles.items()}
    size = len(table.row_numbers)
    kinds = np.full(size, -1, np.int8)
    if "status" in roles:
        names = {role: normalise(table.header[index]) for role, index in roles.items()}
        surpyval = names.get("time", names.get("start")) in ("x", "xl") and (
            names["status"],
            names.get("count"),
        ) == ("c", "n")
        name = table.header[roles["status"]]
        kinds, note = read_kinds(cells["status"], name, options.failed_code, surpyval)
        table.notes += [note] if note else []
    if "time" in roles:
        cells["time"] = _strip_plus(cells["time"], kinds)
        if "status" not in roles:
            kinds[kinds < 0] = Kind.FAILED
        _refuse(kinds < 0, "the status is missing")
        if not (kinds == Kind.INTERVAL).any():
            cells.pop("end", None)

    numeric = [role for role in ("time", "start", "end", "count") if role in cells]
    decimal = options.decimal
    if decimal is None:
        decimal, note = decimal_mark([cells[role] for role in numeric], table.delimiter)
        table.notes += [note] if note else []
    values = {role: parse_column(cells[role], decimal, role) for role in numeric}
    end = values.get("end", np.full(size, np.nan))
    if "time" in roles:
        _refuse((kinds == Kind.INTERVAL) & np.isnan(end), "an interval needs an end")
    sample = Sample(
        values["time" if "time" in roles else "start"],
        np.array(STATUSES)[kinds] if "time" in roles else None,
        values.get("count"),
        end=end,
        group=_labels(cells["group"]) if "group" in cells else None,
    )
    _refuse(
        (kinds >= 0) & (kinds != Kind.INTERVAL) & (kinds != sample.kind),
        "the status contradicts the start and end, which bracket a failure; delayed entry is not "
        "supported, and --status-column none ignores the status",
    )
    sample.notes = table.notes
    return sample


def _strip_plus(cells: list[Any], kinds: Array) -> list[Any]:
    """Mark "135+" as a survivor in `kinds`, and return the bare times."""
    plus = np.array([isinstance(cell, str) and cell.rstrip().endswith("+") for cell in cells])
    if not plus.any():
        return cells
    _refuse(
        plus & (kinds >= 0) & (kinds != Kind.CENSORED), "a '+' marks a survivor, the status not"
    )
    kinds[plus] = Kind.CENSORED
    return [cell.strip()[:-1] if marked else cell for cell, marked in zip(cells, plus, strict=True)]


def _labels(cells: list[Any]) -> list[str]:
    """Labels that differ only in case or spacing are one group, under its first spelling."""
    spelling: dict[str, str] = {}
    label = {}
    for cell in dict.fromkeys(cells):
        text = " ".join(str(cell).split())[:200]
        label[cell] = spelling.setdefault(text.casefold(), text)
    return [label[cell] for cell in cells]


def _refuse(bad: Array, problem: str) -> None:
    if bad.any():
        raise RowError(int(bad.argmax()), problem)
