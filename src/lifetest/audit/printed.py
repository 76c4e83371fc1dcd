"""The cells of a table in its printed shape, from what its rows and columns are said to mean."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from lifetest.audit.paper_file import CellFields, PrintedTable
from lifetest.audit.pasted import Grid, read_grid, spelled_out
from lifetest.audit.published import Cell, checked_cell, read_text
from lifetest.base.config_files import located
from lifetest.errors import LifetestError, unknown

_FIELDS = tuple(CellFields.model_fields)
_SKIP = "skip"
_USUAL = {
    **dict.fromkeys(["al", "ail", "width", "average_length"], "length"),
    **dict.fromkeys(["ae", "avg", "average"], "mean"),
    **dict.fromkeys(["ks", "k_s"], "ks_distance"),
    **{"cp": "coverage", "sqrt_mse": "rmse", "log_likelihood": "loglik"},
}


def printed_cells(table: PrintedTable, folder: Path, usual_study: str) -> list[Cell]:
    if (table.file is None) == (table.text is None):
        raise LifetestError("give either file or text")
    grid = read_grid(table.text or read_text(folder / str(table.file)))
    stubs, depth = len(table.rows), len(table.columns)
    width = max((max(i + 1 for i, cell in enumerate(row) if cell) for row in grid), default=0)
    if len(grid) <= depth or width <= stubs:
        raise LifetestError(
            f"no values stand beside {stubs} label columns and under {depth} headings"
        )
    roles, stacked = (
        list(table.rows),
        bool(table.values) or any(map(_is_several, table.names.values())),
    )
    if table.panels:
        grid = [["", *row] for row in grid[:depth]] + list(_under_panels(grid[depth:]))
        roles, stubs, width = [table.panels, *roles], stubs + 1, width + 1
    if short := [row for row in grid[depth:] if 1 < len(row) < width]:
        raise LifetestError(f"the row '{' '.join(short[0])}' has {len(short[0])} cells of {width}")
    grid = [[*row, *[""] * width][:width] for row in grid]
    columns = list(_repeating([list(labels) for labels in zip(*grid[:depth], strict=True)][stubs:]))
    rows = list(_rows(grid[depth:], stubs, stacked))
    _check_names(table, [*columns, *(labels for labels, _ in rows)])
    cells: list[Cell] = []
    for labels, entries in rows:
        for headings, entry in zip(columns, entries, strict=True):
            place = (
                " | ".join(_shown(roles, labels)),
                " | ".join(_shown(table.columns, headings)),
            )
            fields = _meaning(table, [*roles, *table.columns], [*labels, *headings])
            if entry and fields is not None:
                with located("row '{}', column '{}'".format(*place)):
                    cells += _cells(table, place, entry, fields, usual_study)
    return cells


def _is_several(meaning: CellFields | str) -> bool:
    return "," in (meaning if isinstance(meaning, str) else meaning.measure or "")


def _under_panels(body: Grid) -> Iterator[list[str]]:
    """A row that holds one text is the outer label of the rows below it."""
    label = ""
    for row in body:
        if len(texts := set(row) - {""}) == 1 and row[0] and re.search(r"[^\W\d]", row[0]):
            label = texts.pop()
        else:
            yield [label, *row]
            label = ""


def _repeating(lines: list[list[str]]) -> Iterator[list[str]]:
    """A blank outer label stands for the one before it."""
    previous: list[str] = []
    for labels in lines:
        blanks = len(list(takewhile(lambda label: not label, labels)))
        previous = previous[:blanks] + labels[blanks:] if previous else labels
        yield previous


def _rows(body: Grid, stubs: int, stacked: bool) -> Iterator[tuple[list[str], list[str]]]:
    """A row with no label at all goes on with the one above, as an SD under its mean does."""
    joined: Grid = []
    for row in body:
        if any(row[:stubs]) or not joined:
            joined.append(row)
        elif stacked:
            joined[-1][stubs:] = map(" ".join, zip(joined[-1][stubs:], row[stubs:], strict=True))
        else:
            raise LifetestError("a row has no label; if it goes on with the one above, give values")
    labels = _repeating([row[:stubs] for row in joined])
    return zip(labels, ([entry.strip() for entry in row[stubs:]] for row in joined), strict=True)


def _shown(roles: Sequence[str], labels: Sequence[str]) -> Iterator[str]:
    for role, label in zip(roles, labels, strict=True):
        names, values = (re.split(r"\s*,\s*", text.strip("() ")) for text in (role, label))
        if role in (*_FIELDS, _SKIP) or "=" in label or not label:
            yield from [label] * bool(label)
        elif len(names) == len(values) > 1:
            yield ", ".join(map("{} = {}".format, names, values))
        else:
            yield f"{role} = {label}"


def _key(label: str) -> str:
    return spelled_out(label).replace(" ", "").casefold()


def _check_names(table: PrintedTable, lines: list[list[str]]) -> None:
    labels = {_key(label): label for line in lines for label in line if label}
    for name in table.names:
        if _key(name) not in labels:
            raise unknown("heading under names", name, labels.values())


def _meaning(
    table: PrintedTable, roles: Sequence[str], labels: Sequence[str]
) -> dict[str, str] | None:
    """What the labels say of a cell; None if one of them is to be skipped."""
    names = {_key(name): meaning for name, meaning in table.names.items()}
    fields = table.same.model_dump(exclude_none=True)
    settings: list[str] = []
    for role, label in zip(roles, labels, strict=True):
        if (meaning := names.get(_key(label), label)) == _SKIP:
            return None
        if isinstance(meaning, CellFields):
            fields |= meaning.model_dump(exclude_none=True)
        elif role in _FIELDS and meaning:
            fields[role] = meaning if _key(label) in names else _usual(role, meaning)
            fields |= (
                {"unit": "percent"} if role == "measure" and re.search(r"(?<!\d)%", label) else {}
            )
        elif role == "p":
            fields["parameter"] = f"p={meaning.rpartition('=')[2].strip()}"
        elif role != _SKIP:
            settings += map(spelled_out, _shown([role], [meaning]))
    if settings:
        fields["scenario"] = ", ".join(filter(None, [fields.get("scenario"), *settings]))
    return fields


def _usual(role: str, label: str) -> str:
    if role == "parameter":
        return spelled_out(label)
    if role == "measure":
        if re.search(r"\d(?![\d.]*%)", label):
            raise LifetestError(
                f"say under names what '{label}' means; figures in thousandths have unit: 0.001"
            )
        name = "_".join(["abs"] * (label.count("|") == 2) + re.findall(r"[^\W\d_]+", label.lower()))
        return _USUAL.get(name, name)
    return "wald-plain" if (role, label) == ("interval", "ACI") else label


def _cells(
    table: PrintedTable, place: tuple[str, str], entry: str, fields: dict[str, str], study: str
) -> Iterator[Cell]:
    """One for each number in the entry, as in "0.41 (0.05)" or "(1.2, 3.4)"."""
    measures = fields.pop("measure", "").replace(",", " ").split() or table.values or []
    if not measures:
        raise LifetestError("nothing says which measure this is")
    entry = re.sub(r"(?<=\d),(?=\d)", ".", entry) if table.decimal == "," else entry
    parts = [entry.strip("()[] ")] if len(measures) == 1 else re.findall(r"[^\s,;()\[\]±]+", entry)
    if len(parts) != len(measures):
        if re.search(r"\d", entry):
            raise LifetestError(f"'{entry}' is not {len(measures)} values: {', '.join(measures)}")
        parts = [entry] * len(measures)
    for measure, part in zip(measures, parts, strict=True):
        column = " | ".join(filter(None, [place[1], measure * (len(measures) > 1)]))
        own = {"table": table.table, "row": place[0], "column": column, "measure": measure}
        yield checked_cell(fields | own | {"published": part.rstrip("*†‡")}, study)
