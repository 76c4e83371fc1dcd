"""The range in which a correct study of the paper's size would put a figure.

Every audited figure is a mean over replicates, or the square root of one. Its distribution at
the paper's replication count is the n-fold convolution of the replicates' own distribution, which
our larger run estimates. Nothing is assumed normal: the convolution is done by FFT.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from lifetest.base.arrays import Array
from lifetest.simulation.measures import DERIVED, measures
from lifetest.simulation.tally import Tally

# The chance that a correct paper draws any accusation, shared equally among its simulated cells.
FAMILY_ERROR = 0.05


@dataclass(frozen=True)
class Band:
    value: float
    low: float
    high: float
    se: float = math.nan  # of the figure at the paper's size

    @classmethod
    def exactly(cls, value: float) -> "Band":
        return cls(float(value), float(value), float(value))

    def times(self, factor: float) -> "Band":
        low, high = sorted([factor * self.low, factor * self.high])
        return Band(factor * self.value, low, high, abs(factor) * self.se)


@dataclass(frozen=True)
class Replicates:
    """One series of our run, as evidence about a study `share` times its size."""

    tally: Tally
    series: str
    share: float
    tail: float

    @property
    def mean(self) -> float:
        return self.tally.moments().mean

    def band(self, measure: str) -> Band:
        if self.tally.exact:
            return Band.exactly(self.mean)
        if measure not in DERIVED:
            return band(self.tally, self.series, measure, self.share, self.tail)
        derived, known = DERIVED[measure], measures(self.series, self.tally, [measure])
        base = self.band(next(name for name in derived.bases if name in known))
        # A size, or a root, is least where the range crosses zero.
        points = [base.low, base.high, *[0.0] * (derived.absolute and base.low < 0 < base.high)]
        ends = derived.of(np.array(points), self.tally.truth)
        value, mcse = known[measure]
        return Band(float(value), ends.min(), ends.max(), mcse / math.sqrt(self.share))

    def sd(self) -> Band:
        """Where their standard deviation would lie, at the paper's size."""
        return band(self.tally, "error", "sd", self.share, self.tail)

    def one(self) -> Band:
        """Where a single one would lie."""
        return Band(self.mean, *mean_limits(*self.tally.distribution(), 1, self.tail))


def band(tally: Tally, series: str, measure: str, share: float, tail: float) -> Band:
    """`share` is the paper's replications over ours; `tail` is the probability on each side."""
    moments = tally.moments()
    value, mcse = measures(series, tally)[measure]
    if moments.count < 2:
        return Band(math.nan, math.nan, math.nan)
    size, se = max(round(moments.count * share), 1), mcse / math.sqrt(share)
    if measure == "coverage":
        return Band(value, *_binomial_limits(value * moments.count, moments.count, size, tail), se)
    values, counts = tally.distribution()
    if len(values) == 1:
        return Band(value, value, value, se)
    # Undo the histogram's rounding as far as the exact mean and variance allow.
    values = values - np.average(values, weights=counts)
    values *= math.sqrt(moments.second / np.average(values**2, weights=counts))
    values, counts = with_unseen_tails(values, counts)
    if measure in ("sd", "mse", "mspe"):
        centre = value**2 if measure == "sd" else value
        values = (values + (0 if measure == "sd" else moments.mean)) ** 2 - centre
    else:
        centre = value
    # Our own centre is uncertain too.
    low, high = centre + math.sqrt(1 + share) * mean_limits(values, counts, size, tail)
    if measure == "sd":
        low, high = math.sqrt(max(low, 0)), math.sqrt(high)
    return Band(value, float(min(low, value)), float(max(high, value)), se)


def _binomial_limits(hits: float, trials: int, size: int, tail: float) -> tuple[float, float]:
    """Beta-binomial, so that our own uncertainty is included."""
    k = np.arange(size + 1)
    log_pmf = special.betaln(k + hits + 0.5, size - k + trials - hits + 0.5)
    log_pmf -= special.betaln(k + 1, size - k + 1)
    cdf = np.cumsum(special.softmax(log_pmf))
    low, high = np.searchsorted(cdf, [tail, 1 - tail]) / size
    return float(low), float(high)


def with_unseen_tails(values: Array, counts: Array) -> tuple[Array, Array]:
    """Add one replicate's worth of mass beyond each extreme, spread by a generalized Pareto fit.

    A paper one hundredth our size has about one chance in a hundred of a replicate wilder than
    any of ours. That is far more than a cell's share of the error rate.
    """
    beyond = 10.0 ** -np.arange(0, 6.01, 0.125)
    parts = [(values, counts)]
    for sign in (1, -1):
        order = np.argsort(-sign * values)
        ranked, weight = sign * values[order], counts[order]
        top = int(np.searchsorted(np.cumsum(weight), 2 * math.sqrt(counts.sum()))) + 1
        top = min(top, len(ranked) - 1)
        excess, weight = ranked[:top] - ranked[top], weight[:top] / counts[order][:top].sum()
        # Probability-weighted moments (Hosking and Wallis 1987).
        mean, tilted = excess @ weight, excess @ (weight * (np.cumsum(weight) - weight / 2))
        shape = float(np.clip(2 - mean / max(mean - 2 * tilted, 1e-300), 1e-3, 0.9))
        further = (mean * (1 - shape) + shape * excess[0]) * (beyond[1:] ** -shape - 1) / shape
        parts.append((sign * (ranked[0] + further), -np.diff(beyond)))
    return np.concatenate([v for v, _ in parts]), np.concatenate([c for _, c in parts])


def mean_limits(values: Array, counts: Array, size: int, tail: float) -> Array:
    """The two tail quantiles of the mean of `size` draws from a discrete distribution."""
    order = np.argsort(values)
    values, mass = values[order], counts[order] / counts.sum()

    def extremes(probability: float) -> Array:
        last = len(values) - 1
        below, above = (int(np.cumsum(m).searchsorted(probability)) for m in (mass, mass[::-1]))
        return values[[min(below, last), last - min(above, last)]]

    # The grid resolves the bulk; a value far beyond it decides the sum by itself.
    bulk = np.clip(values, *extremes(0.1 / size))
    centre = bulk @ mass
    spread = math.sqrt((bulk - centre) ** 2 @ mass) or np.ptp(values) / size
    width, step = spread * math.sqrt(size), spread / max(8, 200 / math.sqrt(size))
    grid = np.clip(values - centre, -30 * width, 30 * width) / step
    points = fft.next_fast_len(int(2 * (8 * width / step + 3 * np.abs(grid).max())), real=True)
    cell = np.floor(grid).astype(int)
    one = np.bincount(cell % points, mass * (1 + cell - grid), points)
    one += np.bincount((cell + 1) % points, mass * (grid - cell), points)
    cdf = np.cumsum(np.roll(fft.irfft(fft.rfft(one) ** size, points), points // 2))
    low, high = (np.argmax(cdf >= level) - points // 2 for level in (tail, 1 - tail))
    lowest, highest = extremes(tail / size) - centre
    return centre + np.array([min(low * step, lowest), max(high * step, highest)]) / size
