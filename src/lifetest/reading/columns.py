"""Which column holds what."""

import re
from collections.abc import Sequence

from lifetest.errors import LifetestError, unknown
from lifetest.reading.options import ReadOptions


def _names(text: str) -> frozenset[str]:
    return frozenset(name.replace("_", " ") for name in text.split())


_TIME_WORDS = _names(
    "time times hours hour hrs minutes seconds days weeks months years miles mileage km "
    "kilometers kilometres cycles age life lifetime lifetimes duration ttf"
)
TRUE_MEANS_FAILED = _names(
    "status event events failed failure failures fail observed event_observed delta dead death "
    "is_failed is_failure has_failed"
)
TRUE_MEANS_CENSORED = _names(
    "censored is_censored right_censored suspended suspension suspensions survived survivors"
)
_ALIASES = {
    "time": _TIME_WORDS | _names("t x failure_time time_to_failure state_end_time futime"),
    "status": TRUE_MEANS_FAILED
    | TRUE_MEANS_CENSORED
    | _names(
        "state c code cens censor censoring censor_code censoring_code censoring_indicator "
        "f_s f_or_s s_f state_f_or_s event_type outcome failure_status indicator"
    ),
    "count": _names(
        "count counts n frequency freq quantity qty weight weights units number_of_units "
        "number_in_state no_of_units num_units unit_count n_units number_of_items"
    ),
    "group": _names("group groups"),
    "start": _names("start start_time lower left xl from time1 lower_bound last_inspected"),
    "end": _names("end end_time upper right xr to time2 upper_bound stop"),
    "entry": _names("entry entry_time tl tr truncation"),
}


def normalise(name: object) -> str:
    """Without case, punctuation or a unit in brackets: "Time (h)" is "time"."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", str(name)[:200])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def candidates(header: Sequence[object], role: str) -> list[int]:
    """The columns that best match a role: its own name, else an alias, else a telling word."""
    names = [normalise(name) for name in header]
    spoken_for = frozenset().union(*_ALIASES.values())
    words = {"time": _TIME_WORDS, "status": {"status"}, "count": {"count", "qty", "frequency"}}
    tiers = [
        [i for i, name in enumerate(names) if name == role],
        [i for i, name in enumerate(names) if name in _ALIASES[role]],
        [
            i
            for i, name in enumerate(names)
            if name not in spoken_for
            and set(name.split()) & set(words.get(role, ()))
            and (role != "count" or not set(name.split()) & (_TIME_WORDS | {"cycle", "hz"}))
        ],
    ]
    return next((tier for tier in tiers if tier), [])


def recognised(header: Sequence[object], options: ReadOptions) -> int:
    """How many of a row's cells look like column names that we know or were given."""
    given = {normalise(name) for name in options.columns().values()}
    found = {i for role in _ALIASES for i in candidates(header, role)}
    return len(found | {i for i, name in enumerate(header) if name and normalise(name) in given})


def assign_roles(header: Sequence[str], options: ReadOptions) -> dict[str, int]:
    given = options.columns()
    roles = {r: _find(header, name) for r, name in given.items() if name.lower() != "none"}
    for role in _ALIASES:
        found = [i for i in candidates(header, role) if i not in roles.values()]
        if role in given or not found or (role == "time" and "start" in given):
            continue
        if role == "entry":
            raise LifetestError(
                f"column '{header[found[0]]}' suggests truncated data, which lifetest does not "
                "model; remove or rename it if it means something else"
            )
        if len(found) > 1:
            names = " and ".join(f"'{header[i]}'" for i in found)
            raise LifetestError(f"{names} could each be the {role}; choose with --{role}-column")
        roles[role] = found[0]
    return roles


def _find(header: Sequence[str], wanted: str) -> int:
    for form in (str.strip, normalise):
        matches = [i for i, name in enumerate(header) if form(name) == form(wanted)]
        if len(matches) == 1:
            return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(header):
        return int(wanted) - 1
    raise unknown("column", wanted, header)
