"""Apply a design to recorded data: fill in the survivors and catch contradictions."""

import numpy as np

from lifetest.base.arrays import Array
from lifetest.errors import LifetestError, check_type
from lifetest.model.batch import Kind
from lifetest.model.design import Design
from lifetest.model.sample import Sample, as_sample

# Times that agree this closely are one time, written with different precision.
_SAME_TIME = 1e-9


def observe(data: object, design: Design, *, recensor: bool = False) -> Sample:
    """The sample that `design` gives on the failures in `data`.

    Data that the design could not have produced are an error, unless `recensor` allows
    discarding what was seen after the design would have stopped.
    """
    check_type("the design", design, Design, "a Design")
    given = as_sample(data)
    if given.total(Kind.INTERVAL):
        raise LifetestError("a scheme needs exact failure times, but the data hold intervals")
    if not design.records and design.withdraws_only and given.units > design.units:
        raise LifetestError(f"the data hold {given.units} units, more than {design.units:g}")
    left, times = _split_left(given, design, recensor)
    stop = _stop_time(times, design, left)
    observed = times[times <= stop * (1 + _SAME_TIME)]
    if len(observed) < len(times) and not recensor:
        raise LifetestError(
            f"the scheme {design.scheme} stops at {stop:g}, but {len(times) - len(observed)} "
            "failures come later; use --recensor to treat them as survivors"
        )
    if left + len(observed) > design.size:
        raise LifetestError(f"{len(observed)} failures are more than the design's {design.size}")
    sample = _assemble(design, left, observed, max([stop, *observed[-1:]]))
    _check_survivors(given, sample, recensor)
    sample.notes, sample.columns = list(given.notes), given.columns
    due = design.scheme.evaluate(lambda number: 0.0, lambda time: time)
    if len(observed) == design.size and sample.running and design.withdraws_only and stop < due:
        sample.notes.append(
            f"The last removal ends the test at {stop:g}, before {due:g}. If those units stayed "
            f"on test, the scheme is max(X{design.size}, {due:g})."
        )
    if len(observed) < len(times):
        sample.notes.append(
            f"Recensored at {stop:g}: {len(times) - len(observed)} later failures are survivors."
        )
    return sample


def _split_left(given: Sample, design: Design, recensor: bool) -> tuple[int, Array]:
    if np.any(given.time[(given.kind == Kind.LEFT) & (given.count > 0)] != design.left_censor):
        raise LifetestError("with a scheme, left-censored units must share one time, --left-censor")
    times = given.failure_times()
    early = int(np.sum(times <= design.left_censor))
    if early and not recensor:
        raise LifetestError(
            f"{early} failures are timed before observation starts at {design.left_censor:g}; "
            "use --recensor to treat them as left-censored"
        )
    return int(given.total(Kind.LEFT)) + early, times[early:]


def _stop_time(times: Array, design: Design, left: int) -> float:
    def failure(number: int) -> float:
        number = min(number, design.size - left)
        if number > len(times):
            return np.inf
        return times[number - 1] if number else design.left_censor

    stop = min(design.scheme.evaluate(failure, lambda time: time), failure(design.size))
    if stop == np.inf:
        raise LifetestError(
            f"the scheme {design.scheme} runs until failure {design.staircase.quotas[-1]}, "
            f"but the data hold only {len(times)}"
        )
    return float(stop)


def _assemble(design: Design, left: int, failures: Array, stop: float) -> Sample:
    at_risk = design.at_risk(left + np.arange(len(failures) + 1))
    removed = at_risk[:-1] - at_risk[1:] - 1
    leaving = removed != 0
    censored_counts = np.append(removed[leaving], at_risk[-1])
    time = np.concatenate([[design.left_censor] * bool(left), failures, failures[leaving], [stop]])
    sizes = [bool(left), len(failures), len(censored_counts)]
    sample = Sample(time, np.repeat(["left", "failed", "censored"], sizes))
    # Set after validation: a replacement is a removal of -1, and gammas may be fractional.
    sample.count = np.concatenate([[left] * bool(left), np.ones(len(failures)), censored_counts])
    sample.design = design
    return sample


def _check_survivors(given: Sample, expected: Sample, recensor: bool) -> None:
    """Survivors listed in the data must stand where the design puts them."""
    listed = (given.kind == Kind.CENSORED) & (given.count > 0)
    places = expected.time[(expected.kind == Kind.CENSORED) & (expected.count > 0)]
    stop = float(expected.time[-1])
    for time in np.unique(given.time[listed]):
        if time < stop * (1 - _SAME_TIME):
            here = expected.count[(expected.kind == Kind.CENSORED) & (expected.time == time)]
            if given.count[listed & (given.time == time)].sum() > here.sum():
                raise LifetestError(
                    f"survivors leave at {time:g}, but the scheme keeps them on test until "
                    f"{stop:g}; what happened to them is unknown, so leave out --scheme"
                )
        elif not recensor and not np.isclose(time, places, rtol=_SAME_TIME, atol=0).any():
            raise LifetestError(
                f"survivors are listed at {time:g}, but the scheme stops at {stop:g}; "
                "use --recensor to censor them there"
            )
