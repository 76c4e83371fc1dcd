"""A paper's printed values, one row each, misprints included."""

import csv
import io
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from pathlib import Path

from lifetest.base import limits
from lifetest.base.config_files import located
from lifetest.base.decoding import decode
from lifetest.base.typed_numbers import parse_number
from lifetest.errors import LifetestError, check_positive, unknown
from lifetest.simulation.study import Study

CellId = tuple[str, str, str]


class Uncheckable(LifetestError):
    """A printed value that cannot be computed. The audit says why, and goes on."""


@dataclass(frozen=True)
class Cell:
    """A printed value: a row of published.csv. See docs/auditing.md.

    It is a figure of a study or of an `analysis` or, with no `measure`, of the paper's own code.

    Parameters
    ----------
    table, row, column : str
        Where it is printed. `row` and `column` may hold several headings, divided by " | ".
    published : str
        As printed, with every digit.
    study, scenario : str, optional
        The simulation that it comes from.
    method, parameter, interval, measure : str, optional
        Which figure it is, as in a study's summary.
    unit : str, optional
        "percent", or the number in whose multiples it is printed, such as "0.001".
    analysis : str, optional
        The analysis of real data that it comes from, in place of a study.

    Examples
    --------
    >>> from lifetest.checks import Cell
    >>> cell = Cell("2", "n = 40", "MSE", "0.250")
    >>> cell.id, cell.value, cell.rounding
    (('2', 'n = 40', 'MSE'), 0.25, 0.0005)
    """

    table: str
    row: str
    column: str
    published: str
    study: str = ""
    scenario: str = ""
    method: str = ""
    parameter: str = ""
    interval: str = ""
    measure: str = ""
    unit: str = ""
    analysis: str = ""

    @property
    def id(self) -> CellId:
        """(table, row, column)."""
        return self.table, self.row, self.column

    @property
    def place(self) -> str:
        """Where it is printed, in words."""
        return f"table {self.table}, row '{self.row}', column '{self.column}'"

    @property
    def is_number(self) -> bool:
        """Not a dash for a missing figure, or a bound such as <0.001."""
        return not re.fullmatch(r"[-−–—*.]+|n\.?/?a\.?|nan|[<>≤≥].*", self.published, re.IGNORECASE)

    @property
    def factor(self) -> float:
        """From our value to the printed unit."""
        if self.unit not in ("", "percent"):
            return 1 / parse_number(self.unit)
        share = self.measure in ("coverage", "failure_share") and self.is_number
        percent = self.unit or self.published.endswith("%") or (share and self.value > 1.5)
        return 100.0 if percent else 1.0

    def _decimal(self) -> Decimal:
        try:
            number = Decimal("".join(self.published.removesuffix("%").replace("−", "-").split()))
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite() or not math.isfinite(number):
            raise LifetestError(f"the published value {self.published!r} is not a number")
        return number

    @property
    def value(self) -> float:
        """The number, in the printed unit. Raises LifetestError if it is none."""
        return float(self._decimal())

    @property
    def decimals(self) -> int:
        """The number of decimal places printed."""
        if self.measure == "coverage" and self.published in ("0", "1") and not self.unit:
            return 2  # as programs print 1.00
        return -int(self._decimal().as_tuple().exponent)

    @property
    def rounding(self) -> float:
        """Half a unit in the last printed place."""
        return 0.5 * 10.0**-self.decimals


_COLUMNS = [field.name for field in fields(Cell)]
_REQUIRED = _COLUMNS[:4]
_MOST_TITLE_ROWS = 20
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")


def read_text(path: Path) -> str:
    with located(path):
        try:
            limits.check("bytes", path.stat().st_size, 10 * limits.CONFIG_BYTES)
            return decode(path.read_bytes())[0]
        except OSError as error:
            raise LifetestError(f"cannot be read: {error.strerror}") from None


def read_published(path: Path, usual_study: str | None = None) -> list[Cell]:
    """A cell's study is by default `usual_study`, or else the one named like the file."""
    text = read_text(path)
    with located(path):
        rows, delimiter = _rows(text)
        if len(rows) < 2:
            raise LifetestError("holds no printed values")
        header, cells = _header(rows[0][1]), {}
        column = header.index("published")
        plain = _number_reader([row[column] for _, row in rows[1:] if row[column:]], delimiter)
        for number, row in rows[1:]:
            with located(f"row {number}"):
                cell = _cell(header, row, usual_study or path.stem, plain)
                if cell.id in cells:
                    raise LifetestError("this table, row and column are given twice")
                cells[cell.id] = cell
        return list(cells.values())


def _rows(text: str) -> tuple[list[tuple[int, list[str]]], str]:
    """Return the numbered rows from the header on, and the delimiter. Titles may stand above."""
    lines = text.split("\n")
    names = (set(re.findall(r"\w+", line.lower())) for line in lines[:_MOST_TITLE_ROWS])
    start = next((row for row, words in enumerate(names) if words >= set(_REQUIRED)), 0)
    body = "\n".join(lines[start:])
    delimiter = max(",;\t|", key=body.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
    rows = [(start + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    return [(number, row) for number, row in rows if any(row)], delimiter


def _number_reader(values: list[str], delimiter: str) -> Callable[[str], str]:
    """Return a function that writes a value with a decimal point, and no mark for thousands.

    In 1,512 or 1.512 the mark could be either, so the file's other values must show which.
    """
    marks = [(found[1], one) for one in values if (found := re.match(r".*\d([.,])\d", one))]
    used = {mark for mark, _ in marks}
    decimal = {mark for mark, value in marks if not _GROUPED.fullmatch(value)}

    def plain(value: str) -> str:
        if re.fullmatch(r"[-+−]?\d{1,3}(,\d{3})+\.\d+", value):
            return value.replace(",", "")
        if re.fullmatch(r"[-+−]?\d{1,3}(\.\d{3})+,\d+", value):
            return value.replace(".", "").replace(",", ".")
        if not (grouped := _GROUPED.fullmatch(value)):
            return value.replace(",", ".") if delimiter == ";" else value
        if value.count(mark := grouped[1]) > 1 or (mark == "," and decimal == {"."}):
            return value.replace(mark, "")
        if mark == "." and decimal != {","}:
            return value
        if mark == "," and delimiter == ";" and {","} in (used, decimal):
            return value.replace(",", ".")
        raise LifetestError(
            f"in {value} the '{mark}' could mark decimals or thousands; write every value with a "
            "decimal point, and with no mark for thousands"
        )

    return plain


def _header(row: list[str]) -> list[str]:
    header = [name.lower() for name in row]
    # Other columns, such as notes, are ignored unless they look like a misspelling of ours.
    for name in header:
        if name not in _COLUMNS and get_close_matches(name, _COLUMNS, cutoff=0.8):
            raise unknown("column", name, _COLUMNS)
    if missing := [name for name in _REQUIRED if name not in header]:
        raise LifetestError(f"the first row must name the columns; '{missing[0]}' is missing")
    return header


def _cell(header: list[str], row: list[str], paper: str, plain: Callable[[str], str]) -> Cell:
    if any(value and (i >= len(header) or not header[i]) for i, value in enumerate(row)):
        raise LifetestError("a value stands under no column name")
    values = dict.fromkeys(_REQUIRED, "")
    pairs = zip(header, row, strict=False)
    values |= {name: value for name, value in pairs if name in (*_COLUMNS, "loss")}
    if values.get("measure"):
        values["published"] = plain(values["published"])
    return checked_cell(values, paper)


def checked_cell(values: dict[str, str], usual_study: str) -> Cell:
    if (unit := values.get("unit", "")) not in ("", "percent"):
        if not unit[0].isdigit():
            raise unknown("unit", unit, ["percent", "a number such as 0.001"])
        check_positive("the unit", parse_number(unit))
    if values.get("analysis") and (values.get("study") or values.get("scenario")):
        raise LifetestError("a value comes from an analysis or from a study's scenario, not both")
    if loss := values.pop("loss", ""):
        values["method"] = f"{values.get('method') or 'bayes'} {loss}"
    values |= {name: values.get(name, "").lower() for name in ("measure", "method", "interval")}
    if not values["measure"]:
        return Cell(**values)
    cell = Cell(
        **values | {"study": "" if values.get("analysis") else values.get("study") or usual_study}
    )
    if cell.is_number:
        _ = cell.value  # so that a mistyped number is refused with its row
    return cell


def scenario_label(cell: Cell, studies: dict[str, Study]) -> str:
    """The scenario that a cell names: by label, by number from 1, or as the only one."""
    if cell.study not in studies:
        if not studies:
            raise LifetestError("the cell names no analysis, and there is no study in studies/")
        raise unknown("study", cell.study, studies)
    labels = [scenario.label for scenario in studies[cell.study].scenarios]
    known = {str(i + 1): label for i, label in enumerate(labels)} | {x: x for x in labels}
    if len(labels) == 1:
        known[""] = labels[0]
    alike = [label for label in labels if _parts(label) == _parts(cell.scenario)]
    if cell.scenario not in known and len(alike) != 1:
        raise unknown(f"scenario of {cell.study}", cell.scenario, labels)
    return known.get(cell.scenario) or alike[0]


def _parts(label: str) -> list[str]:
    """Without spaces, and with its settings in any order."""
    return sorted(re.split(r",(?=[^,=]*=)", re.sub(r"\bunits=", "n=", label.replace(" ", ""))))
