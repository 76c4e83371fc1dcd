"""A column, with what its content shows."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import unknown
from lifetest.model.statuses import WORDS, code
from lifetest.reading import clock
from lifetest.reading.names import Name, normalise
from lifetest.reading.numbers import is_missing, looks_numeric, rough_numbers
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import Table

FLAGS = dict.fromkeys(["1", "true", "t", "yes", "y"], True) | dict.fromkeys(
    ["0", "false", "f", "no", "n"], False
)
_MOST_CODES = 50
_PACKED_DATE = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
SURVIVOR_TEXT = re.compile(
    r"\b(?<!left.)(?<!interval.)(?<!l-)(?:censored|suspen(?:ded|sion)|surviv(?:ed|or|ing)|run.?out"
    r"|running|alive|unfailed|unbroken|intact|(?:no|not|never) (?:fail|break|broke)\w*"
    r"|still (?:working|ok|in service))\b",
    re.IGNORECASE,
)


class Column:
    def __init__(self, table: Table, index: int, options: ReadOptions) -> None:
        self.index, self.cells, self.name = index, table.columns[index], Name(table.header[index])
        self._decimal, self._delimiter = options.decimal, table.delimiter
        self._in_years = clock.time_unit(options.time_unit or "") == "years"
        text = self.name.text
        # What to type after an option, to mean this column.
        usable = text.lower() not in ("", "none") and table.header.count(text) == 1
        self.handle = text if usable else str(index + 1)
        self.title = f"'{text}'" if usable and table.named else f"number {index + 1}"

    @classmethod
    def all_of(cls, table: Table, options: ReadOptions) -> list["Column"]:
        """Made once for a table, since the evidence is costly in a large one."""
        if table.views is None:
            table.views = [cls(table, i, options) for i in range(len(table.header))]
        return table.views

    def __str__(self) -> str:
        return f"column {self.title}"

    def _each(self, test: Callable[[Any], Any], dtype: type) -> Array:
        results = {cell: test(cell) for cell in self._distinct}
        return np.fromiter(map(results.__getitem__, self.cells), dtype, len(self.cells))

    @cached_property
    def _distinct(self) -> dict[Any, None]:
        return dict.fromkeys(self.cells)

    @cached_property
    def _plain_numbers(self) -> Array | None:
        """Most large columns are nothing but numbers, and need no look at each cell."""
        try:
            return np.fromiter(map(float, self.cells), float, len(self.cells))
        except (TypeError, ValueError):
            return None

    @cached_property
    def texts(self) -> list[str]:
        """Its distinct cells that are text, unless all of them are plain numbers."""
        plain = self._plain_numbers is not None
        return [] if plain else [cell for cell in self._distinct if isinstance(cell, str)]

    @cached_property
    def filled(self) -> Array:
        if self._plain_numbers is not None:
            return ~np.isnan(self._plain_numbers)
        missing = self._each(is_missing, bool)
        if any(map(clock.is_date, self.cells[:200])):
            missing |= self._each(clock.is_open_date, bool)
        return ~missing

    @cached_property
    def examples(self) -> list[Any]:
        return [self.cells[row] for row in np.flatnonzero(self.filled)[:200]]

    def _mostly(self, test: Callable[[Any], Any]) -> bool:
        return 2 * sum(map(bool, map(test, self.examples))) >= len(self.examples) > 0

    @cached_property
    def dates(self) -> bool:
        years = self.like_years and (self._in_years or bool(self.name.words & {"year", "date"}))
        return years or self._all(_PACKED_DATE) or self._mostly(clock.is_date)

    @property
    def like_years(self) -> bool:
        return self._all(r"(19|20)\d\d")

    def _all(self, pattern: str) -> bool:
        matches = (re.fullmatch(pattern, str(c).strip().removesuffix(".0")) for c in self.examples)
        return bool(self.examples) and all(matches)

    @cached_property
    def durations(self) -> bool:
        return self._mostly(clock.is_duration)

    @property
    def times_of_day(self) -> bool:
        return self.durations and all(map(clock.is_time_of_day, self._distinct.keys() - {""}))

    @cached_property
    def numeric(self) -> bool:
        return not (self.dates or self.durations) and self._mostly(
            lambda cell: looks_numeric(cell) or code(cell) in ("inf", "∞")
        )

    @cached_property
    def numbers(self) -> Array:
        """Good enough to judge the column by: durations in seconds, and NaN for any text."""
        if self.durations:
            return self._each(clock.duration_seconds, float)
        if not self.numeric:
            return np.full(len(self.cells), np.nan)
        if self._plain_numbers is not None and self._decimal != ",":
            return self._plain_numbers
        by_cell = rough_numbers(list(self._distinct), self._decimal, self._delimiter)
        return self._each(by_cell.__getitem__, float)

    @cached_property
    def values(self) -> Array:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def levels(self) -> Array:
        return np.unique(self.values)

    @property
    def whole(self) -> bool:
        """Whole numbers from 0, as counts are."""
        levels = self.levels
        return bool(self.numeric and len(levels) and levels[0] >= 0 and not (levels % 1).any())

    @property
    def numbering(self) -> bool:
        """The rows numbered one by one."""
        if not (self.whole and len(self.levels) == len(self.cells) == np.ptp(self.levels) + 1):
            return False
        return len(self.cells) > 8 or bool(len(self.cells) > 1 and (np.diff(self.values) > 0).all())

    @property
    def setting(self) -> bool:
        """A few levels, each used again and again, as a condition of the test is."""
        return self.numeric and 3 * len(self.levels) <= len(self.values)

    @cached_property
    def codes(self) -> list[str]:
        """Its distinct entries; none if they are too many to be codes."""
        if self._plain_numbers is not None and len(self.levels) > _MOST_CODES:
            return []
        entries = (code(cell) for cell in self._distinct if not is_missing(cell))
        codes = list(dict.fromkeys(islice(entries, 20 * _MOST_CODES)))
        return codes if len(codes) <= _MOST_CODES else []

    @property
    def flags(self) -> bool:
        return bool(self.codes) and set(self.codes) <= FLAGS.keys()

    @property
    def small_codes(self) -> bool:
        return bool(self.codes) and set(self.codes) <= {str(n) for n in range(-1, 10)}

    @property
    def status_words(self) -> bool:
        return bool(self.codes) and set(self.codes) <= WORDS.keys()

    @cached_property
    def says_survived(self) -> Array:
        """The rows that its own words, or its flags and its name, call survivors."""
        on = self.name.about_censoring
        if self.flags and not self.status_words and (on or self.name.true_means_failed):
            return self._each(lambda cell: FLAGS.get(code(cell)) is on, bool)
        if self.numeric or self.dates:
            return np.zeros(len(self.cells), bool)
        return self._each(lambda cell: bool(SURVIVOR_TEXT.search(str(cell))), bool)

    def never_above(self, other: "Column") -> bool:
        with np.errstate(invalid="ignore"):
            return not (self.numbers > other.numbers).any()

    def spelled(self, codes: Sequence[str]) -> list[str]:
        """Codes as the file spells them."""
        spelling = {code(cell): str(cell).strip() for cell in reversed(self._distinct)}
        return [one if looks_numeric(one) or "," in one else spelling[one] for one in codes]


def find(columns: Sequence[Column], wanted: str) -> Column:
    for form in (str.strip, normalise):
        matches = [column for column in columns if form(column.name.text) == form(wanted)]
        if len(matches) == 1:
            return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    raise unknown("column", wanted, [column.handle for column in columns])


def listed(columns: Sequence[Column]) -> str:
    titles = [column.title for column in columns]
    return " and ".join([", ".join(titles[:-1]), titles[-1]] if len(titles) > 1 else titles)
