"""A paper's printed values, one row each, misprints included."""

import csv
import io
import math
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from pathlib import Path

from lifetest.config_files import located
from lifetest.decoding import decode
from lifetest.errors import LifetestError, unknown
from lifetest.simulation.study import Study

CellId = tuple[str, str, str]


@dataclass(frozen=True)
class Cell:
    """With a `measure`, a simulated figure; without, one that the paper's code calculates.

    `row` and `column` may hold several headings, divided by " | ".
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

    @property
    def id(self) -> CellId:
        return self.table, self.row, self.column

    @property
    def factor(self) -> float:
        """From a proportion to the printed unit."""
        return 100.0 if self.unit == "percent" or self.published.endswith("%") else 1.0

    def _decimal(self) -> Decimal:
        try:
            number = Decimal(self.published.removesuffix("%").replace("−", "-").replace(" ", ""))
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite() or not math.isfinite(number):
            raise LifetestError(f"the published value {self.published!r} is not a number")
        return number

    @property
    def value(self) -> float:
        return float(self._decimal())

    @property
    def decimals(self) -> int:
        return -int(self._decimal().as_tuple().exponent)

    @property
    def rounding(self) -> float:
        """Half a unit in the last printed place."""
        return 0.5 * 10.0**-self.decimals


_COLUMNS = [field.name for field in fields(Cell)]
_REQUIRED = _COLUMNS[:4]


def read_published(path: Path, usual_study: str | None = None) -> list[Cell]:
    """A cell's study is by default `usual_study`, or else the one named like the file."""
    with located(path):
        try:
            text = decode(path.read_bytes())[0]
        except OSError as error:
            raise LifetestError(f"cannot be read: {error.strerror}") from None
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        rows = [(number, row) for number, row in rows if any(row)]
        if len(rows) < 2:
            raise LifetestError("holds no printed values")
        header, cells = _header(rows[0][1]), {}
        for number, row in rows[1:]:
            with located(f"row {number}"):
                cell = _cell(header, row, usual_study or path.stem, decimal_comma=delimiter == ";")
                if cell.id in cells:
                    raise LifetestError("this table, row and column are given twice")
                cells[cell.id] = cell
        return list(cells.values())


def _header(row: list[str]) -> list[str]:
    header = [name.lower() for name in row]
    # Other columns, such as notes, are ignored unless they look like a misspelling of ours.
    for name in header:
        if name not in _COLUMNS and get_close_matches(name, _COLUMNS, cutoff=0.8):
            raise unknown("column", name, _COLUMNS)
    if missing := [name for name in _REQUIRED if name not in header]:
        raise LifetestError(f"the first row must name the columns; '{missing[0]}' is missing")
    return header


def _cell(header: list[str], row: list[str], paper: str, decimal_comma: bool) -> Cell:
    if any(value and (i >= len(header) or not header[i]) for i, value in enumerate(row)):
        raise LifetestError("a value stands under no column name")
    values = dict.fromkeys(_REQUIRED, "")
    values |= {name: value for name, value in zip(header, row, strict=False) if name in _COLUMNS}
    if values.get("unit", "") not in ("", "percent"):
        raise unknown("unit", values["unit"], ["percent"])
    if not values.get("measure"):
        return Cell(**values)
    if decimal_comma:
        values["published"] = values["published"].replace(",", ".")
    cell = Cell(**values | {"study": values.get("study") or paper})
    _ = cell.value  # so that a value that is no number is refused with its row
    return cell


def scenario_label(cell: Cell, studies: dict[str, Study]) -> str:
    """The scenario that a cell names: by label, by number from 1, or as the only one."""
    if cell.study not in studies:
        raise unknown("study", cell.study, studies)
    study = studies[cell.study]
    if study.file.paper_replications is None:
        raise LifetestError(f"the study {cell.study} needs paper_replications to be audited")
    labels = [scenario.label for scenario in study.scenarios]
    known = {str(i + 1): label for i, label in enumerate(labels)} | {x: x for x in labels}
    if len(labels) == 1:
        known[""] = labels[0]
    if cell.scenario not in known:
        raise unknown(f"scenario of {cell.study}", cell.scenario, labels)
    return known[cell.scenario]
