"""Search a likelihood from several starts, and tell how each search ended."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest.base.arrays import Array, invert_symmetric
from lifetest.estimation.estimates import Status
from lifetest.estimation.general.climb import End, Summit, climb
from lifetest.estimation.general.likelihood import WALL, GeneralLikelihood
from lifetest.estimation.general.starts import pooled, starting_points

# So many samples of a batch meet every start. If one start would have served, it serves the rest.
_PILOT = 24
_MOST_ROWS_SEARCHED = 1000
_MOST_VALUES = 2**21
_SAME_HEIGHT = 1e-6


@dataclass(frozen=True)
class Found:
    summit: Summit
    status: Array
    travel: Array
    # For a data set that runs to the boundary: a lower, local maximum.
    local: Array | None = None

    def of(self, samples: Array) -> "Found":
        return Found(self.summit.of(samples), self.status[samples], self.travel[:, samples])

    def put(self, samples: Array, other: "Found") -> None:
        self.summit.put(samples, other.summit)
        self.status[samples], self.travel[:, samples] = other.status, other.travel


def search(likelihood: GeneralLikelihood) -> Found:
    batch, family, everyone = likelihood.batch, likelihood.family, np.arange(likelihood.batch.size)
    pilot = likelihood.take(everyone[:_PILOT])
    reference = GeneralLikelihood.of(pooled(pilot.batch, 40), family)
    starts = starting_points(reference, [3, 6, 12, 16, 20, 20][likelihood.size - 1])
    if not starts.size:
        return _run(likelihood, np.full((likelihood.size, batch.size), np.nan))
    if batch.size == 1 and sum(len(term.weight) for term in batch.terms) > 2 * _MOST_ROWS_SEARCHED:
        rough = _best(GeneralLikelihood.of(pooled(batch, _MOST_ROWS_SEARCHED), family), starts)
        found = _run(likelihood, rough.summit.point)
        return found if found.status[0] == Status.FITTED else replace(found, travel=rough.travel)
    if batch.size <= _PILOT:
        return _best(likelihood, starts)
    tried = _best(pilot, starts)
    if (regular := tried.status == Status.FITTED).any():
        points = tried.summit.point[:, regular]
        central = reference.take(np.zeros(points.shape[1], int)).jet(points).value
        starts = np.column_stack([points[:, np.nan_to_num(central, nan=-np.inf).argmax()], starts])
    found = _run(likelihood, starts[:, [0]].repeat(batch.size, axis=1))
    early = found.of(everyone[:_PILOT])
    served = (early.status == tried.status) & (
        (early.summit.jet.value > tried.summit.jet.value - _SAME_HEIGHT)
        | (tried.status == Status.NOT_CONVERGED)
    )
    doubtful = ~np.isin(found.status, [Status.FITTED, Status.AT_THRESHOLD])
    # Where some samples run to the boundary, others' maxima may be lower than it.
    if not served.all() or np.mean(found.status == Status.BOUNDARY) > 0.002:
        doubtful[:] = True
    rows = sum(len(term.weight) for term in batch.terms) * starts.shape[1]
    some = np.flatnonzero(doubtful)
    for part in np.array_split(some, 1 + len(some) * rows // _MOST_VALUES):
        if len(part):
            found.put(part, _best(likelihood.take(part), starts))
    return found


def _best(likelihood: GeneralLikelihood, starts: Array) -> Found:
    """Each sample's highest end, from every start."""
    size, count = likelihood.batch.size, starts.shape[1]
    steps = 500 if size == 1 else 150
    runs = _run(
        likelihood.take(np.tile(np.arange(size), count)), starts.repeat(size, axis=1), steps
    )
    height = np.nan_to_num(runs.summit.jet.value, nan=-1e300, neginf=-1e300)
    # A search that failed counts only if it got clearly higher. Beside a threshold the likelihood
    # is often unbounded, and then the estimate is by convention the best local maximum.
    handicap = {Status.BOUNDARY: _SAME_HEIGHT, Status.NOT_CONVERGED: 1e-3, Status.UNBOUNDED: 1e200}
    for status, amount in handicap.items():
        height = height - amount * (runs.status == status)
    best = runs.of(height.reshape(count, size).argmax(axis=0) * size + np.arange(size))
    if size == 1 and (regular := runs.status == Status.FITTED).any():
        return replace(
            best, local=runs.summit.point[:, [np.where(regular, height, -np.inf).argmax()]]
        )
    return best


def _run(likelihood: GeneralLikelihood, start: Array, steps: int = 150) -> Found:
    summit = climb(likelihood, start, most_steps=steps)
    units = likelihood.units(summit.jet)
    travel = (summit.point - start) / units
    variance = np.diagonal(invert_symmetric(-summit.jet.hessian)).T / units**2
    # On a plateau, rounding can pass for a maximum.
    sharp = (summit.end == End.MAXIMUM) & np.all((variance > 0) & (variance < 1e11), axis=0)
    creeping = (summit.gain < 1e-4) & (np.abs(travel).max(axis=0) > 5)
    level = np.isin(summit.end, [End.MAXIMUM, End.LEVEL]) | creeping
    status = np.select([sharp, level], [Status.FITTED, Status.BOUNDARY], Status.NOT_CONVERGED)
    found = Found(summit, status, travel)
    if (row := likelihood.family.threshold) is not None:
        near = ~sharp & (summit.point[row] > 10) & (summit.jet.gradient[row] > 0)
        if len(some := np.flatnonzero(near | (summit.end == End.WALL))):
            found.put(some, _at_wall(likelihood.take(some), summit.point[:, some], row))
    return found


def _at_wall(likelihood: GeneralLikelihood, point: Array, row: int) -> Found:
    """As the threshold closes on the first failure, the gain dies away or it does not."""
    held = np.zeros(point.shape, bool)
    held[row] = True
    before = climb(likelihood, np.where(held, WALL - 4, point), held)
    summit = climb(likelihood, np.where(held, WALL, before.point), held)
    finite = summit.jet.gradient[row] < 0.1 * before.jet.gradient[row]
    settled = np.where(summit.end == End.MAXIMUM, Status.AT_THRESHOLD, Status.BOUNDARY)
    return Found(summit, np.where(finite, settled, Status.UNBOUNDED), held * 1.0)
