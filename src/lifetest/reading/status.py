"""Status columns: words, and codes whose meaning the column's name or the user gives."""

from difflib import get_close_matches

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError
from lifetest.model.batch import Kind
from lifetest.model.statuses import WORDS, code
from lifetest.reading.column import FLAGS, Column
from lifetest.reading.numbers import is_missing, looks_numeric
from lifetest.reading.options import ReadOptions
from lifetest.reading.questions import Choice, Question

Meaning = dict[str, Kind]  # by code; "" is a blank
SURPYVAL = {"0": Kind.FAILED, "1": Kind.CENSORED, "-1": Kind.LEFT, "2": Kind.INTERVAL}
R_INTERVALS = {"0": Kind.CENSORED, "1": Kind.FAILED, "2": Kind.LEFT, "3": Kind.INTERVAL}
BLANK, UNKNOWN = -1, -2
_TICKS = {"x", "*", "✓", "✔", "yes", "y", "true", "1"}


def read_kinds(
    column: Column, options: ReadOptions, convention: Meaning | None
) -> tuple[Array, str | None]:
    """Each row's kind, BLANK or UNKNOWN, and a note on how any codes were read."""
    codes = {cell: "" if is_missing(cell) else code(cell) for cell in dict.fromkeys(column.cells)}
    present = [value for value in dict.fromkeys(codes.values()) if value]
    if options.coded:
        meaning = _as_given(present, options, column)
    elif convention:
        meaning = convention
    elif "t" not in present and _mostly_words(present):
        meaning = WORDS
    else:
        meaning = _by_name(present, column)
    kind_of = {c: meaning.get(value, UNKNOWN if value else BLANK) for c, value in codes.items()}
    kinds = np.fromiter(map(kind_of.__getitem__, column.cells), np.int8, len(column.cells))
    readings = ", ".join(
        f"{value or 'blank'} = {meaning[value].name.lower()}"
        for value in sorted(set(codes.values()) & meaning.keys())[:20]
    )
    absent = (given_codes(options.failed_code) | given_codes(options.censored_code)) - {
        *codes.values()
    }
    readings += "".join(f"; no row has {value}" for value in sorted(absent) if "," not in value)
    # Letters such as C and L may stand for other words.
    plain = meaning is WORDS and all(len(value) > 2 or value in ("f", "s") for value in present)
    return kinds, None if plain else f"Column {column.title}: {readings}."


def _mostly_words(present: list[str]) -> bool:
    """Beside a word for a failure, an unknown label is a slip; without one, a failure mode."""
    kinds = [WORDS.get(value) for value in present]
    return bool(kinds) and (None not in kinds or (Kind.FAILED in kinds and len(kinds) > 2))


def _by_name(present: list[str], column: Column) -> Meaning:
    failed = column.name.true_means_failed
    if failed is None or not present:
        raise _question(column)
    on, off = (Kind.FAILED, Kind.CENSORED) if failed else (Kind.CENSORED, Kind.FAILED)
    ticked = len(present) == 1 and present[0] in _TICKS and not column.filled.all()
    if ticked and column.name.plain not in ("status", "event", "delta"):
        return {present[0]: on, "": off}
    if not set(present) <= FLAGS.keys():
        raise _question(column)
    return {flag: on if value else off for flag, value in FLAGS.items()}


def _question(column: Column) -> Question:
    shown = ", ".join(column.spelled(sorted(column.codes)[:8])) or "no codes"
    reason = (
        "tools differ on which means a failure (0 in surpyval and reliability, 1 in R and "
        "lifelines)"
        if column.numeric
        else "it is not clear which of these are failures"
    )
    return Question(
        f"{column} holds {shown}, and {reason}",
        *status_choices(column),
        *[({"ignore_column": column.handle}, "it says nothing about failure")]
        * (not column.says_survived.any()),
    )


def without_status(column: Column, condition: str) -> list[Choice]:
    """No choice where the column calls some units survivors in so many words."""
    return [] if column.says_survived.any() else [({"status_column": "none"}, condition)]


def status_choices(column: Column) -> list[Choice]:
    """The likely readings of a column as the status."""

    def choice(option: str, codes: list[str], condition: str) -> Choice:
        return {"status_column": column.handle, option: ",".join(column.spelled(codes))}, condition

    codes = sorted(column.codes)
    if column.status_words and column.filled.all():
        return [({"status_column": column.handle}, "these words are statuses")]
    working = {code(column.cells[row]) for row in np.flatnonzero(column.says_survived)}
    working |= {one for one in codes if WORDS.get(one) == Kind.CENSORED and len(one) > 2}
    rest = [one for one in codes if one not in working]
    if working and len(working) < 10 and not column.flags:
        if rest and column.filled.all():
            return [choice("failed_code", rest, "these are failures; list only those of interest")]
        return [choice("censored_code", sorted(working), "every other row is a failure")]
    if codes and not column.filled.all() and len(codes) < 10 and not column.numeric:
        return [
            choice("failed_code", codes, "the blank rows are survivors"),
            choice("censored_code", codes, "the blank rows are failures"),
        ]
    if not column.filled.all():
        return [
            (
                {"status_column": column.handle, f"{kind}_code": "blank"},
                f"the blank rows are {what}",
            )
            for kind, what in (("censored", "survivors"), ("failed", "failures"))
        ]
    if len(codes) == 2:
        return [choice("failed_code", [one], "that code is a failure") for one in codes]
    unknown = {"status_column": column.handle, "censored_code": "CODE,CODE"}
    return [(unknown, "those codes are the survivors, and the rest failures")]


def given_codes(text: str | None) -> set[str]:
    """Divided by commas, though a label may hold one too."""
    parts = [] if text is None else text.split(",")
    runs = (
        ",".join(parts[i : i + size]) for size in (2, 3, 4) for i in range(len(parts) - size + 1)
    )
    codes = {*map(code, parts), *(code(run) for run in runs if not looks_numeric(run))}
    return {"" if one == "blank" else one for one in codes}


def _as_given(present: list[str], options: ReadOptions, column: Column) -> Meaning:
    failed, censored = given_codes(options.failed_code), given_codes(options.censored_code)
    if failed & censored:
        raise LifetestError(f"'{min(failed & censored)}' cannot be both a failure and a survivor")
    # A file may lack one of several codes, or hold only the other of two; anything else is a slip.
    for option, codes in (("failed", failed), ("censored", censored)):
        known = set(present) - failed - censored
        lone = len(present) == 1 and column.filled.all()
        slips = [
            one for one in codes - {*present, ""} if get_close_matches(one, known, cutoff=0.85)
        ]
        slips = [one for one in slips if one.isalpha()]
        if slips or (codes and known and not (codes & {*present, ""} or lone)):
            raise LifetestError(
                f"--{option}-code {min(slips or codes)} is not in {column}, "
                f"which holds {', '.join(present[:8])}"
            )
    others = [value for value in present if value not in failed | censored]
    meaning = {value: WORDS[value] for value in others if WORDS.get(value)}
    if failed == {"0"} and "-1" in others:
        meaning["-1"] = Kind.LEFT
    rest = [value for value in others if value not in meaning]
    if "" in failed | censored and not (failed and censored):
        meaning |= dict.fromkeys(rest, Kind.CENSORED if failed else Kind.FAILED)
    elif not (failed and censored):
        meaning |= _remainder(rest, meaning, Kind.CENSORED if failed else Kind.FAILED)
    return meaning | dict.fromkeys(failed, Kind.FAILED) | dict.fromkeys(censored, Kind.CENSORED)


def _remainder(rest: list[str], known: Meaning, kind: Kind) -> Meaning:
    """Whatever the user did not list is of the other kind, as far as that is safe."""
    spelt_out = kind in known.values() or any(v in FLAGS or v in WORDS for v in rest)
    blank = [] if spelt_out or any(map(looks_numeric, rest)) else [""]
    if kind == Kind.CENSORED and len(rest) + (kind in known.values()) > 1:
        # Other failure modes are survivors. But a third number may mean left-censored, and a
        # second word for a failure is one.
        labels = [value for value in rest if not looks_numeric(value) and value not in WORDS]
        rest = labels + [value for value in rest if value == "0" and not known]
    return dict.fromkeys(rest + blank, kind)
