"""What each row says of a life, once its times and its status are put together."""

from dataclasses import dataclass

import numpy as np

from lifetest.base.arrays import Array
from lifetest.model.batch import Kind
from lifetest.model.sample import interval_kinds, refuse_rows
from lifetest.reading.column import listed
from lifetest.reading.questions import Choice, Question
from lifetest.reading.roles import Roles
from lifetest.reading.status import BLANK


@dataclass(frozen=True)
class Lives:
    time: Array
    kind: Array
    end: Array  # NaN but for intervals

    def with_survivors(self) -> "Lives":
        """The rows, and the same rows again as survivors at their latest time."""
        return Lives(
            np.append(self.time, np.fmax(self.time, self.end)),
            np.append(self.kind, np.full_like(self.kind, Kind.CENSORED)),
            np.append(self.end, np.full_like(self.end, np.nan)),
        )


def read_lives(roles: Roles, values: dict[str, Array], kinds: Array) -> Lives:
    if "start" in values:
        return _between(roles, values["start"], values["end"], kinds)
    time = values["time"]
    if "status" in roles.chosen:
        refuse_rows(kinds == BLANK, "the status is missing")
    if "age" in values:
        undated = np.isnan(time)
        kinds = np.where(undated & (kinds == BLANK), Kind.CENSORED, kinds)
        refuse_rows(undated & (kinds != Kind.CENSORED), "a failure needs its date")
        time = np.where(undated, values["age"], time)
    refuse_rows(kinds == Kind.INTERVAL, "an interval needs an end; name it with --end-column")
    return Lives(time, np.where(kinds == BLANK, Kind.FAILED, kinds), np.full(len(time), np.nan))


def _between(roles: Roles, start: Array, end: Array, stated: Array) -> Lives:
    """A status overrides what equal or missing ends would mean, but cannot deny a bracket."""
    refuse_rows(end < start, "the interval ends before it starts")
    shown, first = interval_kinds(start, end), roles.chosen["start"].name
    if "status" in roles.chosen:
        refuse_rows((stated == BLANK) & (shown == Kind.FAILED), "the status is missing")
    failed, working = stated == Kind.FAILED, stated == Kind.CENSORED
    bracket = (shown == Kind.INTERVAL) | (shown == Kind.LEFT)
    # Beside the time of a failure or a suspension, the last inspection is optional.
    exact = failed & np.isnan(start) & first.last_inspected
    if not first.last_inspected:
        _ask_if_on_a_clock(roles, start, bracket & working, bracket & failed, working.any())
    refuse_rows((stated == Kind.INTERVAL) & np.isnan(end), "an interval needs an end")
    refuse_rows(
        (failed & bracket & (stated == Kind.INTERVAL).any())
        | (failed & np.isnan(start) & ~exact)
        | (((stated == Kind.LEFT) | failed) & np.isinf(end))
        | ((stated == Kind.LEFT) & (shown == Kind.INTERVAL)),
        "the status contradicts the start and the end",
    )
    kind = np.where((stated == BLANK) | (stated == Kind.INTERVAL), shown, stated)
    kind = np.where(failed & bracket & ~exact, shown, kind)
    latest = np.fmax(start, np.where(np.isinf(end), np.nan, end))
    interval = kind == Kind.INTERVAL
    return Lives(np.where(interval, start, latest), kind, np.where(interval, end, np.nan))


def _ask_if_on_a_clock(
    roles: Roles, start: Array, survivors: Array, failures: Array, any_survivor: bool
) -> None:
    """With a status, a start and an end may be when observation began and ended."""
    first, last = roles.chosen["start"], roles.chosen["end"]
    unsure = failures.any() and first.name.clock_side and not roles.given("start", "end")
    if not (survivors.any() or (unsure and not any_survivor)):
        return
    choices: list[Choice] = []
    if not survivors.any():
        both = {"start_column": first.handle, "end_column": last.handle}
        choices.append((both, "each failure happened between the two"))
    late = bool(np.nan_to_num(start).any())
    alone = {"time_column": last.handle, "start_column": "none"}
    choices.append((alone, f"{last.title} is the age of a unit watched from new"))
    raise Question(
        f"the columns {listed([first, last])} may be when each unit was watched"
        + "; delayed entry is not supported, and readings of one clock must be subtracted" * late,
        *choices,
    )
