"""What a user can say about a file to settle an ambiguity."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from lifetest.errors import LifetestError, unknown

ROLES = ("time", "status", "count", "group", "start", "end", "failed", "survivors", "mode")
_OF_THE_TEST = ("units", "scheme", "removals", "records", "gammas", "left_censor", "withdrawals")
_CHOICES = {"decimal": (".", ","), "date_order": ("dmy", "mdy")}


@dataclass(frozen=True)
class ReadOptions:
    """Columns are given by name or by number from 1; "none" says that there is no such column."""

    time_column: str | None = None
    status_column: str | None = None
    count_column: str | None = None
    group_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    failed_column: str | None = None
    survivors_column: str | None = None
    ignore_column: Sequence[str] = ()
    failed_code: str | None = None
    censored_code: str | None = None
    pass_fail: bool = False
    summary_rows: str | None = None
    time_unit: str | None = None
    as_of: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    as_list: bool = False
    mode_column: str | None = None
    runout: str | None = None

    @classmethod
    def of(cls, given: dict[str, Any]) -> "ReadOptions":
        """From keyword arguments, where a number or a list may stand for its text."""
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name in _OF_THE_TEST:
                raise LifetestError(
                    f"{name} describes the test, not the file: use observe(sample, Design(...))"
                )
            if name not in NAMES:
                raise unknown("option", name, NAMES)
            items = list(map(str, value if isinstance(value, list | tuple | set) else [value]))
            if name in ("pass_fail", "as_list"):
                values[name] = bool(value)
            elif value is not None:
                values[name] = items if name == "ignore_column" else ",".join(items)
            if name in _CHOICES and value not in (None, *_CHOICES[name]):
                first, second = _CHOICES[name]
                raise LifetestError(f"{name} must be '{first}' or '{second}', not {value!r}")
        return cls(**values)

    def columns(self) -> dict[str, str]:
        chosen = {role: getattr(self, f"{role}_column") for role in ROLES}
        return {role: name for role, name in chosen.items() if name is not None}

    @property
    def coded(self) -> bool:
        return self.failed_code is not None or self.censored_code is not None


NAMES = tuple(field.name for field in fields(ReadOptions))
