"""Status columns: words, and flags whose meaning the column's name or the user gives."""

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifetest.arrays import Array
from lifetest.errors import LifetestError
from lifetest.model.batch import Kind
from lifetest.model.sample import RowError
from lifetest.reading.columns import TRUE_MEANS_CENSORED, TRUE_MEANS_FAILED, normalise

WORDS = {
    word: kind
    for kind, words in {
        Kind.FAILED: "f,fail,failed,failure,fails,event,exact,dead,died,death,observed,uncensored",
        Kind.CENSORED: "s,c,r,rc,+,censored,censor,cens,right,right censored,suspended,suspension,"
        "suspend,susp,survived,survivor,surviving,running,working,alive,unfailed,not failed",
        Kind.LEFT: "l,lc,left,left censored",
        Kind.INTERVAL: "i,ic,interval,interval censored",
    }.items()
    for word in words.split(",")
}
_FLAGS = dict.fromkeys(["1", "true", "t", "yes", "y"], True) | dict.fromkeys(
    ["0", "false", "f", "no", "n"], False
)
_NOT_A_STATUS = {
    *("id", "serial", "lot", "batch", "operator", "site", "rig", "machine", "supplier"),
    *("date", "voltage", "temperature"),
}
_SURPYVAL = {"0": Kind.FAILED, "1": Kind.CENSORED, "-1": Kind.LEFT, "2": Kind.INTERVAL}


def code(cell: Any) -> str:
    """One spelling for "Right-censored" and "right censored", or "1.0" and "1"."""
    text = unicodedata.normalize("NFKC", str(cell)).strip().casefold().removesuffix(".")
    try:
        return f"{float(text.replace(',', '.')):g}"
    except ValueError:
        return " ".join(text.replace("-", " ").replace("_", " ").split())


def is_word_column(cells: Sequence[Any]) -> bool:
    codes = {code(cell) for cell in set(cells)} - {""}
    return bool(codes) and codes <= WORDS.keys()


def could_be_status(name: str, cells: Sequence[Any]) -> bool:
    """Flags, two labels that repeat, or a few of which one is a status word."""
    if len(distinct := set(cells)) > 20 or normalise(name) in _NOT_A_STATUS:
        return False
    codes = {code(cell) for cell in distinct} - {""}
    telling = any(len(word) > 2 and word in WORDS for word in codes)
    two_labels = len(codes) == 2 < len(cells)
    return two_labels or (
        len(codes) > 1 and (codes <= _FLAGS.keys() or (len(codes) <= 3 and telling))
    )


def read_kinds(
    cells: Sequence[Any], name: str, failed_code: str | None, surpyval: bool
) -> tuple[Array, str | None]:
    """Each row's kind, -1 where blank, and a note on how any codes were read."""
    codes = {cell: code(cell) for cell in dict.fromkeys(cells)}
    present = [value for value in dict.fromkeys(codes.values()) if value]
    if failed_code is not None:
        meaning = _by_failed_code(present, failed_code, name)
    elif surpyval:
        meaning = _SURPYVAL
    elif "t" not in present and any(value in WORDS for value in present):
        meaning = WORDS
    else:
        meaning = _by_name(present, name)
    kind_of = {cell: meaning.get(value, -2) if value else -1 for cell, value in codes.items()}
    kinds = np.fromiter(map(kind_of.__getitem__, cells), np.int8, len(cells))
    if (kinds == -2).any():
        row = int((kinds == -2).argmax())
        raise RowError(
            row,
            f"the status {str(cells[row])[:60]!r} in column '{name}' is not understood; "
            "use failed, censored or left, or list the codes of failures with --failed-code",
        )
    readings = ", ".join(f"{value} = {meaning[value].name.lower()}" for value in sorted(present))
    return kinds, None if meaning is WORDS else f"Column '{name}': {readings}."


def _by_name(present: list[str], name: str) -> dict[str, Kind]:
    known = normalise(name)
    flags = [value for value in present if value in _FLAGS]
    two_codes = len(present) == 2 and len(flags) < 2
    # "Status (0 = failed)" may say the opposite of the convention.
    legend = any(character in name for character in "01=")
    if known not in TRUE_MEANS_FAILED | TRUE_MEANS_CENSORED or two_codes or legend:
        raise LifetestError(
            f"column '{name}' holds {', '.join(sorted(present)[:6]) or 'nothing'}, and "
            "tools differ on which means a failure (0 in surpyval and reliability, 1 in R and "
            "lifelines); say which with --failed-code"
        )
    failed = known in TRUE_MEANS_FAILED
    return {flag: Kind.FAILED if on == failed else Kind.CENSORED for flag, on in _FLAGS.items()}


def _by_failed_code(present: list[str], failed_code: str, name: str) -> dict[str, Kind]:
    failed = {code(part) for part in str(failed_code).split(",")}
    others = [value for value in present if value not in failed]
    if len(others) == len(present) > 1:
        raise LifetestError(
            f"--failed-code {failed_code} is not in column '{name}', "
            f"which holds {', '.join(present[:6])}"
        )
    meaning = {value: WORDS[value] for value in others if WORDS.get(value)}
    if failed == {"0"} and "-1" in others:
        meaning["-1"] = Kind.LEFT
    # One remaining code can only mean a survivor; a second would be a guess.
    unexplained = sorted((v for v in others if v not in meaning), key=lambda v: v not in _FLAGS)
    if Kind.CENSORED not in meaning.values():
        meaning |= dict.fromkeys(unexplained[:1], Kind.CENSORED)
    return meaning | dict.fromkeys(failed, Kind.FAILED)
