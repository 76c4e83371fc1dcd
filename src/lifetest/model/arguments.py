"""Arrays that a caller passes."""

from typing import Any

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError


def as_numbers(name: str, values: Any) -> Array:
    array = np.asarray(values if not isinstance(values, str | dict | None) else "")
    if array.dtype.kind not in "iufO":
        raise LifetestError(f"{name} must be numbers, not {values!r:.60}")
    try:
        return array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise LifetestError(f"{name} must be numbers, not {values!r:.60}") from None
