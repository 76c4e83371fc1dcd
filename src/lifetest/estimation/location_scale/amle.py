"""The approximate MLE: linearise each score term at its plotting position, then solve exactly."""

import numpy as np

from lifetest.base.arrays import Array, dot, invert_symmetric
from lifetest.errors import LifetestError
from lifetest.estimation.location_scale.existence import existence
from lifetest.estimation.location_scale.likelihood import moments
from lifetest.estimation.location_scale.mle import LocationScaleEstimates
from lifetest.model.batch import Batch, Kind, Term
from lifetest.model.families import Family

# Tied failures are summed in runs of ranks no longer than this share of the way to either end.
_RUN = 1e-3


@np.errstate(all="ignore")
def fit_amle(batch: Batch, family: Family) -> LocationScaleEstimates:
    rebased, log_unit = batch.rebased
    failed, stop, survivors, last_failure = _singly_censored(rebased, family)
    count, units = failed.total, failed.total + survivors
    # Each term's score is taken as level - bend * z. Times are measured from the stop.
    position = (count + np.where(stop > last_failure, 0.5, 0)) / (units + 1)
    nu = family.quantile(position)
    slope, bend = family.sf_slopes(nu)
    level_sum, bend_sum = survivors * (slope + bend * nu), survivors * bend
    if family.quadratic:
        mean, squares = moments(failed)
        level_y, bend_y = np.zeros(batch.size), count * (mean - stop)
        bend_yy, bend_sum = squares + count * (mean - stop) ** 2, bend_sum + count
    else:
        log_time, weight, rank = _ranked(failed, np.nanmax(units))
        y, nu = log_time - stop, family.quantile(rank[:, None] / (np.nanmax(units) + 1))
        slope, bend = family.pdf_slopes(nu)
        level, bend = weight * (slope + bend * nu), weight * bend
        level_sum, bend_sum = level_sum + level.sum(axis=0), bend_sum + bend.sum(axis=0)
        level_y, bend_y, bend_yy = dot(level, y), dot(bend, y), dot(bend * y, y)

    centre = bend_y / bend_sum
    linear, constant = centre * level_sum - level_y, bend_yy - centre * bend_y
    sigma = (linear + np.sqrt(linear**2 + 4 * count * constant)) / (2 * count)
    mu = centre - level_sum / bend_sum * sigma

    level_z, bend_z = (level_y - mu * level_sum) / sigma, (bend_y - mu * bend_sum) / sigma
    bend_zz = (bend_yy - 2 * mu * bend_y + mu**2 * bend_sum) / sigma**2
    mixed = 2 * bend_z - level_sum
    information = np.array([[bend_sum, mixed], [mixed, 3 * bend_zz - 2 * level_z - count]])
    covariance = invert_symmetric(information) * sigma**2
    status = existence(batch, family)
    return LocationScaleEstimates.checked(family, mu + stop + log_unit, sigma, covariance, status)


def _singly_censored(batch: Batch, family: Family) -> tuple[Term, Array, Array, Array]:
    if family.fixed_sigma:
        raise LifetestError("the exponential MLE is already in closed form; use the method 'mle'")
    failed = [term for term in batch.terms if term.kind == Kind.FAILED]
    censored = [term for term in batch.terms if term.kind == Kind.CENSORED]
    if len(failed) == 1 and len(censored) == len(batch.terms) - 1 <= 1 and batch.groups == 1:
        last = failed[0].extreme(failed[0].log_time, largest=True)
        if not censored:
            return failed[0], last, np.zeros(batch.size), last
        stop = censored[0].log_time[0]
        if np.all(censored[0].log_time == stop) and np.all(stop >= last):
            return failed[0], stop, censored[0].total, last
    raise LifetestError(
        "the approximate MLE needs one group with exact failure times and all survivors at the "
        "stop time; use the method 'mle'"
    )


def _ranked(failed: Term, units: float) -> tuple[Array, Array, Array]:
    """Log times, weights and ranks. Simulated tests come with a row for each rank.

    In a data set, a short run of tied failures is stood for by two ranks with its mean and
    variance. That is exact for the first thousand, and good to twelve digits beyond.
    """
    if failed.time is None:
        return failed.log_time, failed.weight, np.arange(1, len(failed.weight) + 1)
    order = np.argsort(failed.log_time[:, 0])
    last_ranks = failed.weight[order, 0].cumsum()
    from_end = np.floor(np.exp(np.arange(0, np.log(units), _RUN)))
    edges = np.unique(np.concatenate([[0], last_ranks, from_end, units - from_end]))
    edges = edges[edges <= last_ranks[-1]]
    length, log_time = np.diff(edges), failed.log_time[order[last_ranks.searchsorted(edges[1:])]]
    middle, deviation = edges[1:] - (length - 1) / 2, np.sqrt((length**2 - 1) / 12)
    rank = np.append(middle - deviation, middle + deviation)
    return np.tile(log_time, (2, 1)), np.tile(length / 2, 2)[:, None], rank
