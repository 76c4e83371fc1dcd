"""Dates and durations, as lengths of time in a stated unit."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import unknown
from lifetest.model.sample import RowError
from lifetest.reading.questions import Question

_DAY = 86_400
SECONDS = {
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": _DAY,
    "weeks": 7 * _DAY,
    "months": 365.25 * _DAY / 12,
    "years": 365.25 * _DAY,
}
_SHORT = {"s": "seconds", "h": "hours", "hr": "hours", "d": "days", "wk": "weeks", "yr": "years"}
_UNITS = _SHORT | {"sec": "seconds", "min": "minutes"} | {name[:-1]: name for name in SECONDS}
_AMOUNT = rf"(\d+(?:\.\d+)?) ?({'|'.join(sorted(_UNITS, key=len, reverse=True))})s?(?![a-z]),? ?"
_CLOCK = r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
_DURATION = re.compile(rf"(?=\d)(?P<amounts>(?:{_AMOUNT})*)(?P<clock>{_CLOCK})?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"(?P<day>(?:\d{4}|\d\d?)(?P<mark>[-/.])\d\d?(?P=mark)(?:\d{4}|\d\d?)"
    rf"|\d\d?[-. ]*{_MONTH}[-., ]*\d{{2,4}}|{_MONTH}[. ]+\d\d?[, ]+\d{{4}})"
    r"(?:[t, ]+(?P<hour>\d\d?:\d\d.*))?"
)


def time_unit(text: str) -> str | None:
    word = text.strip().lower()
    return _UNITS.get(word) or (_UNITS.get(word.removesuffix("s")) if len(word) > 2 else None)


def seconds_in(unit: str) -> float:
    if (name := time_unit(unit)) is None:
        raise unknown("time unit for dates and durations", unit, SECONDS)
    return SECONDS[name]


def _text(cell: Any) -> str:
    return " ".join(str(cell)[:100].lower().split())


def is_date(cell: Any) -> bool:
    return isinstance(cell, datetime) or bool(_DATE.fullmatch(_text(cell)))


def is_duration(cell: Any) -> bool:
    return isinstance(cell, timedelta) or bool(_DURATION.fullmatch(_text(cell)))


def is_time_of_day(cell: Any) -> bool:
    found = isinstance(cell, str) and re.fullmatch(_CLOCK, _text(cell))
    return bool(found and int(found[1]) < 24)


def is_open_date(cell: Any) -> bool:
    """What databases write for "not yet"."""
    return bool(re.search(r"(?<!\d)[29]999(?!\d)", _text(cell))) and is_date(cell)


def duration_seconds(cell: Any) -> float:
    """Of "410:30", "3 days 04:00:00" or "2d 3h"; NaN for anything else."""
    if isinstance(cell, timedelta):
        return cell / timedelta(seconds=1)
    if not (found := _DURATION.fullmatch(_text(cell))):
        return np.nan
    total = sum(float(n) * SECONDS[_UNITS[u]] for n, u in re.findall(_AMOUNT, found["amounts"]))
    clock = map(float, (found["clock"] or "0").split(":"))
    return total + sum(part * size for part, size in zip(clock, (3600, 60, 1), strict=False))


def own_unit(cells: Sequence[Any]) -> str:
    """The one unit in which all the durations are written, else hours."""
    found = [re.fullmatch(_AMOUNT, _text(cell)) for cell in set(cells) if is_duration(cell)]
    units = {_UNITS[one[2]] if one else "hours" for one in found}
    return units.pop() if len(units) == 1 else "hours"


def date_order(cells: Sequence[Any], stated: str | None) -> str:
    """Whether 01/02/2024 has its day first: as stated, or as the other dates show."""
    if stated:
        return stated
    doubtful = None
    for cell in dict.fromkeys(cells):
        found = _DATE.fullmatch(_text(cell))
        if found and found["mark"] and len((parts := found["day"].split(found["mark"]))[0]) < 4:
            first, second = map(int, parts[:2])
            # In 20-01-05 the first number may even be the year.
            if max(first, second) > 12 and (len(parts[2]) == 4 or found["mark"] != "-"):
                return "dmy" if first > 12 else "mdy"
            doubtful = cell
    if doubtful is None:
        return "dmy"
    raise Question(
        f"the date {doubtful} can be read in more than one way",
        ({"date_order": "dmy"}, "it is day, month, year"),
        ({"date_order": "mdy"}, "it is month, day, year"),
    )


def date_seconds(cells: Sequence[Any], filled: Array, order: str) -> Array:
    """Seconds on one clock; NaN for an empty cell."""
    seconds, known = np.full(len(cells), np.nan), {}
    for row in np.flatnonzero(filled).tolist():
        if (cell := cells[row]) not in known:
            if year := re.fullmatch(r"(\d{4})(\.0)?", _text(cell)):
                seconds[row] = (int(year[1]) - 1970) * SECONDS["years"]
                continue
            try:
                moment = cell if isinstance(cell, datetime) else _parse_date(_text(cell), order)
            except ValueError:
                raise RowError(row, f"{str(cell)[:60]!r} is not a date") from None
            if moment.year <= 1900:
                raise RowError(row, f"{str(cell)[:60]!r} looks like a stand-in for a missing date")
            known[cell] = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        seconds[row] = known[cell]
    return seconds


def _parse_date(text: str, order: str) -> datetime:
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(\.0)?$", r"\1-\2-\3", text)
    if not (found := _DATE.fullmatch(text)):
        raise ValueError
    parts = [
        part[:3] if part.isalpha() else part for part in re.findall(r"\d+|[a-z]+", found["day"])
    ]
    if not found["mark"]:
        order = "bdy" if parts[0].isalpha() else "dby"
    elif len(parts[0]) == 4:
        order = "ymd"
    layout = " ".join(f"%{letter}" for letter in order)
    layout = layout.replace("y", "Y") if len(parts[order.index("y")]) == 4 else layout
    day = datetime.strptime(" ".join(parts), layout)
    hour = found["hour"] or "00:00"
    if half := re.fullmatch(r"(\d\d?)(:[\d:.]+) ?([ap])m", hour):
        hour = f"{int(half[1]) % 12 + 12 * (half[3] == 'p')}{half[2]}"
    return datetime.fromisoformat(f"{day.date()}T{'0' * (hour[1] == ':')}{hour.upper()}")
