"""A seeded generator of samples that are hard on a likelihood solver."""

import math
from typing import NamedTuple

import numpy as np

FAMILIES = ["loglogistic", "lognormal", "weibull", "exponential"]
KINDS = ["failed", "censored", "left", "interval"]
MOST_UNITS = 10**9


class Row(NamedTuple):
    kind: str
    time: float
    count: int
    end: float | None = None


class Case(NamedTuple):
    family: str
    groups: list[list[Row]]


def awkward_case(seed, index):
    """Each case has its own stream, so that one can be made again alone."""
    rng = np.random.default_rng([seed, index])
    family, size = FAMILIES[rng.integers(4)], 1 + int(rng.random() < 0.45)
    unit = 10 ** rng.uniform(*_pick(rng, (0, 3), (0, 3), (-20, 20), (-200, 200)))
    spread, shape = _spread(rng), _pick(rng, *_SHAPES)
    groups = []
    for _ in range(size):
        rows = shape(rng, unit, spread)
        if rng.random() < 0.25:
            rows.append(_outlier(rng, unit, spread))
        groups.append(rows)
        unit *= _pick(rng, 1, math.exp(spread), 10 ** rng.uniform(-2, 2), 10 ** rng.uniform(-9, 9))
        spread = spread if rng.random() < 0.6 else _spread(rng)
        shape = shape if rng.random() < 0.4 else _pick(rng, *_SHAPES)
    return Case(family, _within_limit(groups if rng.random() < 0.5 else groups[::-1]))


def _pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def _spread(rng):
    """Of the log times: ordinary, wide, or down to neighbouring doubles."""
    return 10 ** rng.uniform(*_pick(rng, (-1.5, 0.5), (-1.5, 0.5), (0, 1.2), (-8, -2), (-16, -8)))


def _counts(rng, size):
    digits = _pick(rng, 0, 1, 3, 7, 9)
    counts = np.floor(10 ** rng.uniform(0, digits, size))
    if rng.random() < 0.25:
        counts[rng.integers(size)] = _pick(rng, 10**5, 10**7, MOST_UNITS)
    return [int(count) for count in counts]


def _times(rng, unit, spread, size):
    times = [float(unit * math.exp(spread * z)) for z in rng.normal(size=size).clip(-3, 3)]
    return [_pick(rng, *times) for _ in times] if rng.random() < 0.3 else times


def _row(rng, kind, time, count, spread):
    if kind != "interval":
        return Row(kind, time, count)
    width = _pick(
        rng,
        spread * 10 ** rng.uniform(-1, 0.5),
        spread * 10 ** rng.uniform(-12, -1),
        spread * 10 ** rng.uniform(0.5, 3.5),
        10 ** rng.uniform(-16, 1.5),
    )
    width, share = min(width, 60), _pick(rng, 0, 1, rng.random())
    start, end = time * math.exp(-share * width), time * math.exp((1 - share) * width)
    return Row(kind, start, count, max(end, math.nextafter(start, math.inf)))


def _outlier(rng, unit, spread):
    distance = min(_pick(rng, spread * 10 ** rng.uniform(0.7, 4), rng.uniform(1, 30)), 30)
    time = unit * math.exp(_pick(rng, -1, 1) * distance)
    return _row(rng, _pick(rng, *KINDS), time, _pick(rng, 1, 1, *_counts(rng, 1)), spread)


def _mixed(rng, unit, spread):
    size = rng.integers(1, 7)
    kinds = KINDS if rng.random() < 0.6 else [_pick(rng, *KINDS), _pick(rng, *KINDS)]
    rows = zip(_times(rng, unit, spread, size), _counts(rng, size), strict=True)
    return [_row(rng, _pick(rng, *kinds), time, count, spread) for time, count in rows]


def _stopped(rng, unit, spread):
    """Failures, then survivors at the last of them or later."""
    size = rng.integers(1, 5)
    times, counts = sorted(_times(rng, unit, spread, size + 1)), _counts(rng, size + 1)
    failures = [Row("failed", t, count) for t, count in zip(times[:-1], counts, strict=False)]
    return [*failures, Row("censored", _pick(rng, *times[-2:]), counts[-1])]


def _inspected(rng, unit, spread):
    """Failures counted between inspections."""
    times = sorted(set(_times(rng, unit, spread, rng.integers(1, 5))))
    counts = _counts(rng, len(times) + 1)
    rows = [Row("left", times[0], counts[0]), Row("censored", times[-1], counts[-1])]
    between = zip(times, counts[1:], times[1:], strict=False)
    rows += [Row("interval", *row) for row in between]
    return [row for row in rows if rng.random() < 0.85] or rows


def _pass_fail(rng, unit, spread):
    """Each unit inspected once. The share failed rises, wanders, or is level or nearly so."""
    size, trend = rng.integers(2, 5), _pick(rng, "rising", "rising", "any", "level", "nearly")
    times = sorted(_times(rng, unit, spread, size))
    failed, alive = _counts(rng, size), _counts(rng, size)
    if trend == "rising":
        failed, alive = sorted(failed), sorted(alive, reverse=True)
    elif trend != "any":
        sizes = [int(multiple) for multiple in rng.integers(1, 4, size)]
        failed, alive = ([min(n[0], 10**7) * k for k in sizes] for n in (failed, alive))
        failed[-1] += trend == "nearly"
    rows = [Row("left", t, count) for t, count in zip(times, failed, strict=True)]
    rows += [Row("censored", t, count) for t, count in zip(times, alive, strict=True)]
    return [row for row in rows if trend in ("level", "nearly") or rng.random() < 0.8] or rows


def _bracketed(rng, unit, spread):
    """Only known to lie between two times, perhaps very many sigmas apart."""
    reach = min(spread * 10 ** rng.uniform(0, 3.5), 30) if rng.random() < 0.7 else rng.uniform(0, 9)
    start, end = unit * math.exp(-reach), math.nextafter(unit * math.exp(reach), math.inf)
    count, other = _counts(rng, 2)
    return _pick(
        rng,
        [Row("interval", start, count, end)],
        [Row("censored", start, count), Row("left", end, other)],
        [Row("failed", start, 1), Row("failed", end, 1)],
    )


_SHAPES = [_mixed, _mixed, _mixed, _stopped, _inspected, _pass_fail, _pass_fail, _bracketed]


def _within_limit(groups):
    """Halve the largest counts until the library would take the sample."""
    while sum(row.count for rows in groups for row in rows) > MOST_UNITS:
        most = max(row.count for rows in groups for row in rows)
        groups = [
            [row._replace(count=most // 2) if row.count == most else row for row in rows]
            for rows in groups
        ]
    return groups
