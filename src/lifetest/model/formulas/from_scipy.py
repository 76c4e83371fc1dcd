"""A family by its name in scipy.stats. Its derivatives are numerical."""

import math
from typing import Any

import numpy as np
from scipy import stats

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, unknown
from lifetest.model.formulas.functions import Differenced, Special
from lifetest.model.formulas.spec import FamilySpec
from lifetest.model.formulas.written import LOG_TIME, Definition, coordinates, declared

_STEP = 0.003


def from_scipy(spec: FamilySpec) -> Definition:
    name, law = str(spec.scipy), getattr(stats, str(spec.scipy), None)
    if not isinstance(law, stats.rv_continuous):
        laws = [one for one, its in vars(stats).items() if isinstance(its, stats.rv_continuous)]
        raise unknown("scipy distribution", name, [one for one in laws if vars(stats)[one].a == 0])
    if spec.support:
        raise LifetestError("support: a scipy distribution has its own")
    # scipy.stats.fit reads the shapes' ranges from here, and no public name gives them.
    ranges = {one.name: tuple(map(float, one.endpoints)) for one in law._shape_info()}
    ranges["scale"] = (0.0, math.inf)
    for parameter, ends in (spec.parameters or {}).items():
        if parameter not in ranges or (parameter == "scale" and ends != ranges["scale"]):
            raise LifetestError(
                f"parameters: scipy's {name} has {', '.join(ranges)}, and only a shape's range can "
                "be changed; for a threshold, write the formula"
            )
        ranges[parameter] = ends
    parameters = declared(ranges)  # type: ignore[arg-type]

    def shapes(free: Any) -> list[Array]:
        return [one.natural(row) for one, row in zip(parameters, free, strict=False)]

    for trial in (-1.0, 0.1, 1.0):
        low, high = law.support(*shapes([trial] * law.numargs))
        if (low, high) != (0, math.inf) and not math.isnan(low):
            raise LifetestError(
                f"scipy's {name} can run from {low:g} to {high:g}, but a life runs from 0 to "
                "infinity; narrow a shape's range under parameters, or write the formula"
            )

    def log_pdf(z: Array, *free: Array) -> Array:
        return law.logpdf(np.exp(z), *shapes(free))

    # scipy's general one looks for the median first, by a search for each value.
    has_own_log = type(law)._logsf is not stats.rv_continuous._logsf

    def log_sf(z: Array, *free: Array) -> Array:
        # scipy's own is often log(sf), which rounds to 0 early in life.
        failed = law.cdf(np.exp(z), *shapes(free))
        late = law.logsf if has_own_log else lambda *given: np.log(law.sf(*given))
        return np.where(failed < 0.1, np.log1p(-failed), late(np.exp(z), *shapes(free)))

    def step(z: Array, *free: Array) -> Array:
        """Shorter where the log odds of failure rise steeply."""
        survival = log_sf(z, *free)
        steepness = np.exp(log_pdf(z, *free) + z - survival) / -np.expm1(survival)
        return _STEP / np.clip(np.nan_to_num(steepness), 1, 300)

    *free, log_scale = coordinates(len(parameters))
    arguments = LOG_TIME - log_scale, *free
    width = type("Step", (Special,), {"numeric": staticmethod(step)})(*arguments)
    pdf, sf = (
        type(one.__name__, (Differenced,), {"function": staticmethod(one)})(width, *arguments)
        for one in (log_pdf, log_sf)
    )
    listed = "".join(f"{one.name}, " for one in parameters[:-1])
    text = f"F(t) = scipy.stats.{name}.cdf(t, {listed}scale=scale)"
    return Definition(parameters, pdf - log_scale, sf, text)
