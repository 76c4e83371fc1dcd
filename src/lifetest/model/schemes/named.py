"""The schemes that have names; docs/methods.md gives their sources.

Every test ends when its last unit fails, so "and X_n" is left implicit.
"""

from collections.abc import Callable
from itertools import pairwise

from lifetest.errors import LifetestError
from lifetest.model.schemes.expression import Scheme, X, as_scheme, earliest, latest


def _increasing(**parameters: float) -> None:
    if not all(low < high for low, high in pairwise(parameters.values())):
        given = ", ".join(f"{name} = {value:g}" for name, value in parameters.items())
        raise LifetestError(f"this scheme needs {' < '.join(parameters)}, but {given}")


def complete(n: int) -> Scheme:
    return X(n)


def type2(m: int) -> Scheme:
    return X(m)


def type1(t1: float) -> Scheme:
    return as_scheme(t1)


def type1_hybrid(m: int, t1: float) -> Scheme:
    return earliest(X(m), t1)


def type2_hybrid(m: int, t1: float) -> Scheme:
    return latest(X(m), t1)


def generalized_type1(k: int, m: int, t1: float) -> Scheme:
    _increasing(k=k, m=m)
    return earliest(latest(X(k), t1), X(m))


def generalized_type2(m: int, t1: float, t2: float) -> Scheme:
    _increasing(t1=t1, t2=t2)
    return earliest(latest(t1, X(m)), t2)


def unified_type1(k: int, m: int, t1: float, t2: float) -> Scheme:
    _increasing(k=k, m=m)
    _increasing(t1=t1, t2=t2)
    return latest(earliest(X(k), t2), earliest(X(m), t1))


def unified_type2(k: int, m: int, t1: float, t2: float) -> Scheme:
    _increasing(k=k, m=m)
    _increasing(t1=t1, t2=t2)
    return earliest(latest(X(k), t2), latest(X(m), t1))


def unified_type3(k: int, m: int, t1: float, t2: float, t3: float) -> Scheme:
    _increasing(k=k, m=m)
    _increasing(t1=t1, t2=t2, t3=t3)
    return latest(earliest(X(k), t3), earliest(latest(X(m), t1), t2))


def unified_type4(k: int, m: int, r: int, t1: float, t2: float) -> Scheme:
    """With k < m < r. Under the other order in print, r and t1 would have no effect."""
    _increasing(k=k, m=m, r=r)
    _increasing(t1=t1, t2=t2)
    return latest(earliest(X(r), t1), earliest(latest(X(k), t2), X(m)))


def gc2018(k: int, m: int, r: int, t1: float, t2: float, t3: float) -> Scheme:
    _increasing(k=k, m=m, r=r)
    _increasing(t1=t1, t2=t2, t3=t3)
    return earliest(latest(X(r), t1), latest(X(m), t2), latest(X(k), t3))


_CONSTRUCTORS: list[Callable[..., Scheme]] = [
    complete,
    type2,
    type1,
    type1_hybrid,
    type2_hybrid,
    generalized_type1,
    generalized_type2,
    unified_type1,
    unified_type2,
    unified_type3,
    unified_type4,
    gc2018,
]
NAMED = {constructor.__name__: constructor for constructor in _CONSTRUCTORS}
