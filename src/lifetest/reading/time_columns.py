"""Find the times: one column of them, the two ends of intervals, or two dates."""

from itertools import product

import numpy as np

from lifetest.errors import LifetestError
from lifetest.reading.column import Column, find, listed
from lifetest.reading.questions import Choice, Question
from lifetest.reading.roles import Roles

Pair = tuple[Column, Column]


def choose_times(roles: Roles) -> None:
    chosen = roles.chosen
    if {"time", "start", "end"} <= chosen.keys():
        raise LifetestError("give either --time-column, or --start-column and --end-column")
    if not chosen.keys() & {"time", "start", "end"}:
        _find(roles)
    elif "time" not in chosen and not {"start", "end"} <= chosen.keys():
        _find_other_end(roles)
    if "time" in chosen:
        _join_a_bound(roles)
    if "time" in chosen and chosen["time"].dates:
        raise _about_dates(roles) or LifetestError(
            f"{chosen['time']} holds dates, and a life needs two: when the unit entered service, "
            "and when it failed"
        )
    if "time" in chosen and chosen["time"].name.logarithm and not roles.given("time"):
        raise LifetestError(f"{chosen['time']} seems to hold logarithms; give the lives themselves")
    if "start" in chosen:
        _check_pair(roles)


def _measures(column: Column) -> bool:
    return column.numeric or column.durations


def _candidates(roles: Roles) -> list[Column]:
    """Columns whose content could be lives."""
    dated = any(column.dates for column in roles.spare)
    measured = [c for c in roles.spare if _measures(c) and not (c.times_of_day and dated)]
    return [c for c in measured if not (c.flags and len(measured) > 1)]


def _pairs(roles: Roles) -> list[Pair]:
    if roles.given("start", "end"):
        return []
    sided = [c for c in roles.unused if c.name.side and (_measures(c) or not c.filled.any())]
    return [
        (start, end)
        for start, end in product(sided, sided)
        if start.name.side
        and end.name.side
        and (start.name.side[0], end.name.side[0]) == ("start", "end")
        and start.name.side[1] == end.name.side[1]
        and not start.name.side[1] & {"date"}
        and (len(start.name.plain) > 2 or start.never_above(end))
    ]


def _find(roles: Roles) -> None:
    pairs = _pairs(roles)
    candidates = [c for c in _candidates(roles) if not any(c in pair for pair in pairs)]
    named = [] if roles.given("time") else _rivals(candidates)
    # A start and an end beside their own difference only show where the time came from.
    pairs = [pair for pair in pairs if not any(_is_difference(c, *pair) for c in named)]
    if len(pairs) == 1 and not named:
        roles.chosen["start"], roles.chosen["end"] = pairs[0]
        return
    ends = {c.name.side[0]: c for c in roles.spare if c.dates and c.name.side}
    if len(ends) == 2 == sum(c.dates for c in roles.spare) and not (pairs or named):
        roles.chosen |= ends
        return
    dated = _about_dates(roles)
    sure = len(named) == 1 and not (dated and named[0].name.vague_time)
    if not pairs and (sure or (not named and not dated and _by_elimination(roles, candidates))):
        roles.chosen["time"] = (named or candidates)[0]
        return
    likely = named or [c for c in candidates if not (c.numbering or c.name.something_else)]
    choices: list[Choice] = [
        ({"start_column": start.handle, "end_column": end.handle}, "each unit failed between them")
        for start, end in pairs
    ]
    shown = likely if likely or dated else candidates
    choices += [({"time_column": c.handle}, f"{c.title} holds the lives") for c in shown[:8]]
    if not (pairs or named or dated):
        choices += [
            ({"start_column": a.handle, "end_column": b.handle}, "each unit failed between them")
            for a, b in product(shown[:8], repeat=2)
            if a is not b and a.never_above(b) and np.isin(b.levels, a.levels).any()
        ]
    if dated and not choices:
        raise dated
    if not choices:
        raise LifetestError(
            "no column holds times: lives are numbers or durations, or run between two dates"
        )
    raise Question(
        "cannot tell which column holds the times", *choices, *(dated.choices if dated else ())
    )


def _rivals(candidates: list[Column]) -> list[Column]:
    """The best-named time, with every column that competes with it."""
    named = [column for column in candidates if column.name.time_rank]
    named.sort(key=lambda column: -column.name.time_rank)
    named = [column for column in named if not column.times_of_day] or named
    if not named:
        return []
    best = named[0].name
    if best.time_rank == 3:
        return [column for column in named if column.name.time_rank == 3]
    rivals = [c for c in named if c.name.time_rank == best.time_rank or not c.setting]
    if best.vague_time:
        rivals += [c for c in candidates if c not in named and _unexplained(c, named[0])]
    return rivals


def _unexplained(column: Column, time: Column) -> bool:
    name = column.name
    if name.perhaps_count and column.whole:
        return time.name.plain != "x" and column.levels[0] > 100  # N, for cycles
    plain = column.numbering or column.setting or column.small_codes
    return not (plain or name.something_else or name.counts_something or name.tally)


def _is_difference(column: Column, start: Column, end: Column) -> bool:
    difference = end.numbers - start.numbers
    return bool(np.allclose(column.numbers, difference, rtol=1e-6, atol=0, equal_nan=True))


def _by_elimination(roles: Roles, candidates: list[Column]) -> bool:
    """The only column of numbers needs no name, unless it just numbers the rows."""
    if roles.given("time") or len(candidates) != 1:
        return False
    (column,), others = candidates, [c for c in roles.columns if c.filled.any()]
    if len(others) == 1:
        return True
    doubtful = column.name.side or column.name.counts_something or column.name.tally
    counted = roles.chosen.keys() & {"count", "failed"}
    return not (
        doubtful
        or (column.numbering and len(column.cells) > 3)
        or (column.name.something_else and (counted or column.numbering))
    )


def _find_other_end(roles: Roles) -> None:
    role = "end" if "start" in roles.chosen else "start"
    sided = [c for c in roles.spare if c.name.side and c.name.side[0] == role]
    roles.take_only(role, [] if roles.given(role) else sided or _rivals(_candidates(roles)))
    if role not in roles.chosen:
        raise LifetestError("--start-column and --end-column go together")


def _join_a_bound(roles: Roles) -> None:
    """A time beside a start is the end of an interval; beside an end, its start."""
    chosen, time = roles.chosen, roles.chosen["time"]
    if roles.open("start", "end"):
        inspected = [c for c in roles.spare if c.name.last_inspected and _measures(c)]
        roles.take_only("start", [column for column in inspected if column.never_above(time)])
    statuses = [c for c in (chosen.get("status"), *roles.spare) if c]
    marks = {"interval", "interval censored", "i", "ic"}
    if roles.open("start", "end") and any(
        c.status_words and marks & set(c.codes) for c in statuses
    ):
        ends = [c for c in roles.spare if c.name.side and c.name.side[0] == "end"]
        roles.take_only("end", [column for column in ends if _measures(column)])
    if chosen.keys() & {"start", "end"}:
        chosen["end" if "start" in chosen else "start"] = chosen.pop("time")


def _check_pair(roles: Roles) -> None:
    pair, options = (roles.chosen["start"], roles.chosen["end"]), roles.options
    filled = [column for column in pair if column.filled.any()]
    if not any(column.dates for column in filled):
        if dated := [column for column in filled if "date" in column.name.words]:
            raise LifetestError(f"{dated[0]} holds numbers; write its dates as 2024-03-01")
        if all(c.like_years and c.name.clock_side for c in filled) and not roles.given("start"):
            both = {"start_column": pair[0].handle, "end_column": pair[1].handle}
            raise Question(
                f"the columns {listed(pair)} may be calendar years",
                (both | {"time_unit": "years"}, "they are"),
                (both, "each failure happened between these two ages"),
            )
        if filled and all(column.times_of_day for column in filled):
            raise LifetestError(
                f"the columns {listed(pair)} hold times of day; write each with its date, as "
                "2024-03-01 08:30"
            )
    elif not all(column.dates for column in filled):
        raise LifetestError(f"only one of the columns {listed(pair)} holds dates")
    elif options.time_unit is None or (options.as_of is None and not pair[1].filled.all()):
        raise _date_question([pair], roles)
    elif options.as_of and options.as_of in [column.name.text for column in roles.unused]:
        roles.chosen["as_of"] = find(roles.columns, options.as_of)


def _about_dates(roles: Roles) -> Question | None:
    dates = [column for column in roles.columns if column.dates and column not in roles.ignored]
    starts = [column for column in dates if column.filled.all()][:2]
    pairs = [(start, end) for start in starts for end in dates if end.index > start.index]
    pairs = pairs or [(start, end) for start in starts for end in dates if end is not start]
    return _date_question(pairs[:6], roles) if pairs else None


def _date_question(pairs: list[Pair], roles: Roles) -> Question:
    choices: list[Choice] = []
    for start, end in pairs:
        options: dict[str, object] = {"start_column": start.handle, "end_column": end.handle}
        options["time_unit"] = roles.options.time_unit or "days"
        condition = f"a life runs from {start.title} to {end.title}"
        if not end.filled.all():
            options["as_of"] = roles.options.as_of or "YYYY-MM-DD"
            condition += ", and units with no end were last seen working on that date"
        choices.append((options, condition))
    return Question(
        "lives between dates need the two columns, a unit (seconds to years) and, for survivors, "
        "the date on which they were last seen",
        *choices,
    )
