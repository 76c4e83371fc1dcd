"""One data set: times, a kind for each, counts, and perhaps groups."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifetest import limits
from lifetest.arrays import Array
from lifetest.errors import LifetestError
from lifetest.model.batch import Batch, Kind, Term
from lifetest.model.design import Design

STATUSES = [kind.name.lower() for kind in Kind]


class RowError(LifetestError):
    """A bad observation. A file reader translates `index` into the file's own row."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(f"row {index + 1}: {problem}")
        self.index, self.problem = index, problem


class Sample:
    """Observed lifetimes.

    `status` holds "failed", "censored" (still working), "left" (failed by then) or "interval"
    (failed between `time` and `end`), or booleans with True for a failure. Without it every time
    is a failure or, where `end` is given, the start of an interval; an open end is censored.
    """

    def __init__(
        self,
        time: ArrayLike,
        status: ArrayLike | None = None,
        count: ArrayLike | None = None,
        *,
        end: ArrayLike | None = None,
        group: ArrayLike | None = None,
    ) -> None:
        self.time = _numbers("time", time, np.size(time))
        size = len(self.time)
        self.count = _numbers("count", 1 if count is None else count, size)
        self.end = _numbers("end", np.nan if end is None else end, size)
        default = Kind.FAILED if end is None else Kind.INTERVAL
        self.kind = np.full(size, default, np.int8) if status is None else _kinds(status, size)
        self.group = None if group is None else _column("group", np.asarray(group, str), size)
        self.design: Design | None = None
        self.notes: list[str] = []
        if end is not None or self.kind.max(initial=0) == Kind.INTERVAL.value:
            self._simplify_intervals()
        self._validate()

    def _simplify_intervals(self) -> None:
        interval = self.kind == Kind.INTERVAL
        open_end = np.isnan(self.end) | (self.end == np.inf)
        from_zero = interval & ~open_end & (np.isnan(self.time) | (self.time == 0))
        self.kind[interval & open_end] = Kind.CENSORED
        self.kind[interval & (self.end == self.time)] = Kind.FAILED
        self.kind[from_zero] = Kind.LEFT
        self.time[from_zero] = self.end[from_zero]
        self.end[self.kind != Kind.INTERVAL] = np.nan

    def _validate(self) -> None:
        whole = np.isfinite(self.count) & (self.count >= 0) & (self.count == np.floor(self.count))
        for bad, problem in (
            (~np.isfinite(self.time), "the time is missing or not finite"),
            (self.time < 0, "the time is negative"),
            (
                (self.time == 0) & (self.kind != Kind.CENSORED) & (self.count > 0),
                "a failure at time 0 has no logarithm; if it failed before a first inspection, "
                "give that time with the status 'left'",
            ),
            (self.end < self.time, "the interval ends before it starts"),
            (~whole, "the count must be a whole number from 0"),
        ):
            if bad.any():
                raise RowError(int(bad.argmax()), problem)
        if not self.count.any():
            raise LifetestError("the data hold no units")
        limits.check("units", self.count.sum(), limits.SAMPLE_UNITS)

    @classmethod
    def from_frame(cls, frame: Any) -> "Sample":
        """From a DataFrame with `time` and, optionally, `status`, `count`, `end` and `group`."""
        columns = {str(name).strip().lower(): frame[name] for name in frame.columns}
        if "time" not in columns:
            raise LifetestError(f"the table has no column 'time', only {', '.join(columns)}")
        known = ("time", "status", "count", "end", "group")
        if "status" not in columns and (others := [c for c in columns if c not in known]):
            raise LifetestError(
                f"the table has no column 'status', and {others[0]!r} might be one: rename it, "
                "or select only the columns to use"
            )
        return cls(**{name: columns[name] for name in known if name in columns})

    def to_frame(self) -> Any:
        import pandas as pd

        frame = pd.DataFrame(
            {"time": self.time, "status": np.array(STATUSES)[self.kind], "count": self.count}
        )
        if self.total(Kind.INTERVAL):
            frame["end"] = self.end
        if self.group is not None:
            frame["group"] = self.group
        return frame

    @classmethod
    def from_scipy(cls, data: Any) -> "Sample":
        """From a `scipy.stats.CensoredData`, which offers no public view of its values."""
        parts = [data._uncensored, data._right, data._left, data._interval[:, 0]]
        time = np.concatenate(parts)
        end = np.concatenate([*parts[:3], data._interval[:, 1]])
        return cls(time, np.repeat(STATUSES, [len(part) for part in parts]), end=end)

    def to_scipy(self) -> Any:
        from scipy.stats import CensoredData

        if self.design is not None and not self.design.withdraws_only:
            raise LifetestError("scipy's CensoredData cannot hold records or general gammas")
        bounds = np.column_stack([self.time, self.end])
        failed, right, left, interval = (
            np.repeat(bounds[self.kind == kind], self.count[self.kind == kind].astype(int), axis=0)
            for kind in Kind
        )
        return CensoredData(failed[:, 0], left=left[:, 0], right=right[:, 0], interval=interval)

    def total(self, *kinds: Kind) -> float:
        return float(np.bincount(self.kind, self.count, len(Kind))[list(kinds)].sum())

    @property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @property
    def failures(self) -> int:
        """Units known to have failed, whether or not the exact time is known."""
        return round(self.total(Kind.FAILED, Kind.LEFT, Kind.INTERVAL))

    @property
    def survivors(self) -> int:
        """Units that were working when last seen."""
        if self.design is not None and not self.design.withdraws_only:
            return round(self.running)
        return round(self.total(Kind.CENSORED))

    @property
    def stop_time(self) -> float:
        return float(np.fmax(self.time, self.end)[self.count != 0].max())

    @property
    def running(self) -> float:
        """Units still working when the test stopped; those withdrawn earlier are not."""
        at_stop = (self.kind == Kind.CENSORED) & (self.time == self.stop_time)
        return float(self.count[at_stop].sum())

    def failure_times(self) -> Array:
        """The exactly known failure times, in order, each as often as it occurred."""
        failed = self.kind == Kind.FAILED
        limits.check("failures to list", self.count[failed].sum(), 10 * limits.FILE_ROWS)
        return np.sort(np.repeat(self.time[failed], self.count[failed].astype(int)))

    def select(self, rows: Array) -> "Sample":
        status = np.array(STATUSES)[self.kind[rows]]
        return Sample(self.time[rows], status, self.count[rows], end=self.end[rows])

    def batch(self) -> Batch:
        # A survivor at time 0 says nothing about the distribution.
        informative = (self.count != 0) & (self.time > 0)
        terms = []
        for kind in map(Kind, np.flatnonzero(np.bincount(self.kind)).tolist()):
            if (rows := informative & (self.kind == kind.value)).any():
                ends = np.log(self.end[rows, None]) if kind == Kind.INTERVAL else None
                terms.append(
                    Term(kind, np.log(self.time[rows, None]), self.count[rows, None], ends)
                )
        return Batch(tuple(terms), 1)

    def counts(self) -> dict[str, int]:
        return {"units": self.units, "failures": self.failures, "survivors": self.survivors}

    def __str__(self) -> str:
        vague = [
            f"{self.total(kind):.0f} {kind.name.lower()}-censored"
            for kind in (Kind.LEFT, Kind.INTERVAL)
            if self.total(kind)
        ]
        detail = f" ({', '.join(vague)})" if vague else ""
        return f"{self.units} units, {self.failures} failures{detail}, {self.survivors} survivors"

    def __repr__(self) -> str:
        return f"Sample({self})"


def as_sample(data: Any) -> Sample:
    """A Sample from a Sample, a DataFrame, scipy's CensoredData or an array of failure times."""
    if isinstance(data, Sample):
        return data
    if hasattr(data, "columns"):
        return Sample.from_frame(data)
    return Sample.from_scipy(data) if hasattr(data, "num_censored") else Sample(data)


def _column(name: str, values: Array, size: int) -> Array:
    if values.shape not in ((), (size,)):
        raise LifetestError(f"{name} must be a list of {size} values, not of shape {values.shape}")
    return values.copy() if values.ndim else values.repeat(size)


def _numbers(name: str, values: ArrayLike, size: int) -> Array:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise LifetestError(f"{name} must hold numbers: {error}") from None
    return _column(name, numbers, size)


def _kinds(status: ArrayLike, size: int) -> Array:
    values = _column("status", np.asarray(status), size)
    if values.dtype == bool:
        return np.where(values, Kind.FAILED, Kind.CENSORED).astype(np.int8)
    words = values.astype(str)
    kinds = np.full(size, -1, np.int8)
    for kind in Kind:
        kinds[words == STATUSES[kind]] = kind
    if (kinds < 0).any():
        row = int(kinds.argmin())
        raise RowError(
            row,
            f"the status '{words[row]}' is none of {', '.join(STATUSES)}; "
            "for a numeric code pass booleans, such as status == 1",
        )
    return kinds
