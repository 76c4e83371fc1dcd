"""The errors that the library raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class LifetestError(ValueError):
    """Input that cannot be used. The message names the cause."""


class NoEstimateError(LifetestError):
    """The data are valid, but they determine no estimate."""


def unknown(what: str, given: object, valid: Iterable[str]) -> LifetestError:
    """An error for a name that is not among `valid`, with the nearest spelling."""
    names = list(valid)
    nearest = get_close_matches(str(given).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return LifetestError(f"unknown {what} {given!r}.{hint} Choose from: {', '.join(names)}.")


def check_probability(name: str, value: float) -> None:
    if not 0 < value < 1:
        raise LifetestError(f"{name} must lie strictly between 0 and 1 (or 100%), not {value:g}")


def check_positive(name: str, value: float) -> None:
    if not 0 < value < float("inf"):
        raise LifetestError(f"{name} must be a positive, finite number, not {value:g}")
