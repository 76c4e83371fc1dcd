"""Text as a table: delimited columns, or a pasted list of times."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from lifetest.base import limits
from lifetest.errors import LifetestError
from lifetest.reading.clock import is_date, is_duration
from lifetest.reading.names import Name
from lifetest.reading.numbers import is_placeholder, looks_numeric
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import HEAD_ROWS, Layout, Row, Table, build_table, filled, find_layout

_DELIMITERS = ("\t", ";", "|", ",", " ")
_SPACED = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d+)?\+?")
_LIST_START = re.compile(r"\s*(?:c?\(|\[)?\s*[-+]?\.?\d")


def text_table(text: str, options: ReadOptions) -> Table:
    _check_length(text, HEAD_ROWS)
    text = re.sub(r"\A```\w*$|^```\s*\Z", "", text, flags=re.MULTILINE)  # pasted from Markdown
    delimiters: tuple[str, ...] = _DELIMITERS
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiters, text = (declared[1],), text[declared.end() - 1 :]
    text, notes = _name_row_names(text, delimiters)
    if _aligned_with_tabs(_head(text, "\t"), options):
        text = re.sub(r"(?m)^\t+|\t+$|(?<=\t)\t+", "", text)
        notes.append("Several tabs in a row are read as one.")
    layouts: dict[str, Layout] = {}
    for delimiter in delimiters:
        layout = find_layout(_head(text, delimiter), options)
        # Spaces that split only the header are part of its names.
        if layout and (delimiter != " " or layout.columns > 1):
            layouts[delimiter] = layout
    if options.as_list or not layouts:
        return _list_table(text, options)
    if any(mark != " " and _is_headed(text, mark, layout) for mark, layout in layouts.items()):
        layouts.pop(" ", None)  # then spaces are part of its names and labels
    delimiter = max(layouts, key=lambda mark: layouts[mark])
    best = layouts[delimiter]
    _check_length(text, best.first)
    # Under a single name, "22,5" is one number and not two columns.
    if best.known_names < 2 and (best.columns == 1 or not best.rectangular or best.header is None):
        # The "and" before a list's last value is no label.
        head = _head(re.sub(r"(?<=[\d,]) +and +(?=[\d.])", ", ", text[:200_000]), delimiter)
        timed = any(is_date(cell) or is_duration(cell) for cell in head[-1][1])
        worded = any(re.search(r"\w", c) and not looks_numeric(c) for c in head[-1][1][1:-1])
        labelled = all(re.search(r"[^\W\deE]", "".join(row[1][1:])) for row in head[best.first :])
        if not (options.columns() or labelled or timed or (worded and best.rectangular)):
            return _list_table(text, options)
    single = best.columns == 1
    rows = _rows(text, delimiter)
    if notes and delimiter == "\t":
        rows = _all_as_wide(rows, best)
    table = build_table(rows, options, None if single else delimiter)
    table.notes += notes
    return table


def _check_length(text: str, above_the_data: int) -> None:
    """Before the slow work of splitting every line."""
    if (lines := text.count("\n") + 1) - above_the_data > limits.FILE_ROWS:
        blank = len(re.findall(r"\n[ \t,;|]*(?=\n|\Z)|\n#", text))
        limits.check("rows", lines - blank - above_the_data, limits.FILE_ROWS)


def _head(text: str, delimiter: str) -> list[Row]:
    start = text if len(text) < 100_000 else text[:100_000].rpartition("\n")[0]
    return list(islice(filled(_rows(start or text[:100_000], delimiter, strict=False)), HEAD_ROWS))


def _is_headed(text: str, delimiter: str, layout: Layout) -> bool:
    if layout.header is None or not layout.rectangular or layout.columns < 2:
        return False
    return len(_head(text, delimiter)[layout.header][1]) == layout.columns


def _name_row_names(text: str, delimiters: tuple[str, ...]) -> tuple[str, list[str]]:
    """R's write.table has no heading above its row names."""
    lines = text[:100_000].split("\n")[:HEAD_ROWS]
    quoted = all(line.startswith('"') for line in lines[:-1])
    for delimiter in delimiters:
        header, *rows = [cells for _, cells in _head(text, delimiter)] or [[]]
        names = [row[0] for row in rows]
        if len(rows) < 2 or any(map(looks_numeric, header)) or not lines[0].strip():
            continue
        numbered = names == [str(i + 1) for i in range(len(rows))] and delimiter in " \t"
        one_more = all(len(row) == len(header) + 1 and row[-1].strip() for row in rows)
        if one_more and len(set(names)) == len(names) and (quoted or numbered):
            return f'""{delimiter}{text}', ["The first column is read as row names."]
    return text, []


def _aligned_with_tabs(head: list[Row], options: ReadOptions) -> bool:
    """Whether values stand under no name, yet every row has one value for each name."""
    layout = find_layout(head, options)
    if layout is None or layout.header is None:
        return False
    header, *rows = ([bool(c.strip()) for c in cells] for _, cells in head[layout.header :])
    if sum(header) < 2 or (not header[0] and any(row[0] for row in rows)):
        return False
    named = {place for place, present in enumerate(header) if present}
    astray = any(present and i not in named for row in rows for i, present in enumerate(row))
    return astray and all(sum(row) == len(named) for row in rows)


def _all_as_wide(rows: Iterator[Row], layout: Layout) -> Iterator[Row]:
    """Once runs of tabs count as one, a missing value would shift the rest of its row."""
    for place, (number, cells) in enumerate(filled(rows)):
        if place >= layout.first and len(cells) < layout.columns:
            raise LifetestError(f"row {number}: one of its {layout.columns} values is missing")
        yield number, cells


def _rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    lines = io.StringIO(text)
    source = (" ".join(line.split()) for line in lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows after it without a word.
            if strict and cells and cells[-1].endswith("\n") and lines.tell() == len(text):
                raise csv.Error("a quote is never closed")
            yield reader.line_num, cells
    except csv.Error as error:
        if strict:
            raise LifetestError(f"row {reader.line_num}: {error}") from None


def _list_table(text: str, options: ReadOptions) -> Table:
    """Every number is a time, however the lines break."""
    lines = [
        (i + 1, line) for i, line in enumerate(text.replace('"', "").split("\n")) if line.strip()
    ]
    first, named = _first_value([line for _, line in lines[:HEAD_ROWS]])
    notes = [f"The rows above row {lines[first][0]} are read as a title."] * (first > named)
    # Brackets may enclose the list. Around one of its values, they mark something.
    marked = re.compile(r"\s*[(\[][\d.]+[)\]]\s*").fullmatch
    around = r"^\s*(c?\(|\[)|[\])]\s*$|\band\b"
    several = len(lines) - first > 1
    body = [
        (i, text if several and marked(text) else re.sub(around, " ", text))
        for i, text in lines[first:]
    ]
    separator = _separator([line for _, line in body[:HEAD_ROWS]], first > 0, options)
    rows = [(i, [cell for cell in re.split(separator, line) if cell]) for i, line in body]
    cells = [cell for _, row in rows for cell in row]
    limits.check("values", len(cells), limits.FILE_ROWS)
    cells[-1] = cells[-1].removesuffix(".")
    widths = {len(row) for _, row in rows}
    if len(rows) > 1 and len(widths) == 1 and widths != {1} and not options.as_list:
        _require_ascending(cells)
    numbers, title = [i for i, row in rows for _ in row], " ".join(t for _, t in lines[:first])
    return Table(["time"], [cells], numbers, notes=notes, preamble=title)


def _first_value(lines: list[str]) -> tuple[int, bool]:
    """Where a list starts, and whether a column name stands just above it."""
    starts = [i for i, line in enumerate(lines) if _LIST_START.match(line) or is_placeholder(line)]
    if not starts:
        raise LifetestError("no numbers found" if lines else "the file is empty")
    first_number = next((i for i in starts if not re.search(r"[a-z]{4}", lines[i])), starts[0])
    names = [
        i for i in range(first_number) if Name(lines[i]).time_rank and len(lines[i].split()) < 4
    ]
    return (names[-1] + 1, True) if names else (starts[0], False)


def _separator(lines: list[str], titled: bool, options: ReadOptions) -> str:
    """Whether a comma between two digits divides numbers or belongs to one."""
    outer = r"[ \t;|]+|,(?!\d)|(?<!\d),"
    spaced = [line.strip() for line in lines if " " in line.strip()]
    if spaced and len(lines) > 1 and all(map(_SPACED.fullmatch, spaced)) and not options.as_list:
        if options.decimal or (titled and len(spaced) < len(lines)):
            return r"^\s+|\s+$"
        raise LifetestError(
            f"'{spaced[0]}' could be one number or several; give --decimal for one, or --list"
        )
    pieces = [piece for line in lines for piece in re.split(outer, line) if piece]
    joined = [piece for piece in pieces if "," in piece]
    one_number = re.compile(r"[\d.]+,\d+\+?|[1-9]\d{0,2}(,\d{3})+(\.\d+)?\+?")
    if not joined or not all(map(one_number.fullmatch, joined)) or len(pieces) == 1:
        return r"[ \t;|,]+"
    if len(pieces) == len(lines) and not (titled or options.decimal):
        if options.as_list:
            return r"[ \t;|,]+"
        raise LifetestError(
            f"'{joined[0]}' could be one number or two columns; give --decimal ',' (or '.') for "
            "one number, or --time-column 1 and the other columns' numbers"
        )
    return outer


def _require_ascending(cells: list[str]) -> None:
    try:
        values = [float(cell.rstrip("+").replace(",", ".")) for cell in cells]
    except ValueError:
        values = [1, 0]
    if any(earlier > later for earlier, later in pairwise(values)):
        raise LifetestError(
            "the numbers stand in columns without names; give --time-column 1 and the other "
            "columns' numbers, or --list if every number is a time"
        )
