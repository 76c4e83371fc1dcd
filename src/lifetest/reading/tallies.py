"""Tables that count failures and survivors in columns of their own, in place of a status."""

from dataclasses import replace

import numpy as np

from lifetest.reading.column import Column
from lifetest.reading.options import ReadOptions
from lifetest.reading.questions import Choice, Question
from lifetest.reading.roles import Roles
from lifetest.reading.table import Table


def choose_tallies(roles: Roles) -> None:
    if roles.options.coded or not roles.open("failed", "survivors") or "status" in roles.chosen:
        return
    tallies = {c.name.tally: c for c in roles.spare if c.name.tally and c.whole}
    others = [column for column in roles.spare if column not in tallies.values()]
    if "failed" not in tallies or any(c.name.status_rank or c.status_words for c in others):
        return
    if not any(column.numeric or column.durations for column in (*others, *roles.chosen.values())):
        return  # then these are the times
    failed, inspected, withdrawn = map(tallies.get, ("failed", "inspected", "withdrawn"))
    assert failed is not None
    totals = [c for c in others if c.whole and c.name.counts_something]
    if _runs_down(failed, inspected, withdrawn):
        raise _question(failed, [c for c in (inspected, withdrawn) if c])
    if inspected and failed.never_above(inspected) and roles.open("count") and not withdrawn:
        roles.chosen |= {"failed": failed, "count": inspected}
        roles.pass_fail = True
    elif withdrawn and _side_by_side(failed, withdrawn):
        roles.chosen |= {"failed": failed, "survivors": withdrawn}
    elif failed.flags and not failed.name.counts_something:
        return
    elif len(tallies) == 1 and not totals and _plainly_counts(failed):
        roles.chosen["failed"] = failed
    else:
        partners = [*totals, *(c for c in tallies.values() if c is not failed)]
        raise _question(failed, partners)


def _side_by_side(failed: Column, withdrawn: Column) -> bool:
    """Two columns of opposite flags would be statuses, which a count column may multiply."""
    return failed.name.counts_something or bool((failed.numbers + withdrawn.numbers != 1).any())


def _runs_down(failed: Column, before: Column | None, after: Column | None) -> bool:
    """Whether each row holds the units that the last one left: the same units, read out again."""
    return len(failed.cells) > 2 and any(
        column is not None and lost.any() and (-np.diff(column.numbers) == lost).all()
        for column, lost in ((before, failed.numbers[:-1]), (after, failed.numbers[1:]))
    )


def _plainly_counts(failed: Column) -> bool:
    """No 0 that might mark a survivor, and no running total."""
    plural = failed.name.counts_something or failed.name.plain.endswith("s")
    rising = len(failed.values) > 2 and (np.diff(failed.values) >= 0).all() and not failed.flags
    return bool(plural and failed.levels[0] > 0 and not rising)


def _question(failed: Column, partners: list[Column]) -> Question:
    own: dict[str, object] = {"failed_column": failed.handle}
    choices: list[Choice] = []
    for partner in partners[:2]:
        working = partner.name.tally in ("withdrawn", "surviving")
        same = _runs_down(failed, *((None, partner) if working else (partner, None)))
        if same or partner.name.running_total or not (working or failed.never_above(partner)):
            continue
        both = own | {"survivors_column" if working else "count_column": partner.handle}
        choices += [
            (both, "each row is other units, which failed or left the test at its time"),
            (both | {"pass_fail": True}, "each row is other units, inspected once, at its time"),
        ]
    if not partners:
        choices.append((own, "it counts the failures at each time, and no unit survived"))
    if failed.small_codes and (choices or not partners):
        choices.append(({"status_column": failed.handle, "failed_code": "CODE"}, "it is a status"))
    return Question(
        f"{failed} may count failures. Running totals and numbers at risk cannot be read: list "
        "the units that failed and those that left the test at each time",
        *choices or [(own | {"survivors_column": "NAME"}, "that column counts those that left")],
    )


def stack_two_lists(table: Table, options: ReadOptions) -> Table:
    """Failure times in one column and survivors' times in another, as a time and a status."""
    columns = [column for column in Column.all_of(table, options) if column.filled.any()]
    times = [c for c in columns if c.numeric and not (c.numbering or c.small_codes)]
    lists = {column.name.outcome_list: column for column in times}
    if options.columns() or len(times) != 2 or lists.keys() != {"failed", "censored"}:
        return table
    # Two times in every row may be a life and its limit.
    plural = all(column.name.tally for column in times)
    if not plural and (times[0].filled & times[1].filled).any():
        return table
    if not all(c.numbering or c.name.something_else for c in columns if c not in times):
        return table
    rows = [
        (row, status) for status, c in lists.items() for row in np.flatnonzero(c.filled).tolist()
    ]
    return replace(
        table,
        header=["time", "status"],
        columns=[[lists[status].cells[row] for row, status in rows], [s for _, s in rows]],
        row_numbers=[table.row_numbers[row] for row, _ in rows],
        sources={f"{status}_times": column.handle for status, column in lists.items()},
        views=None,
    )
