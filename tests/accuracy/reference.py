"""Maximum likelihood in high precision, from the textbook formulas. Imports nothing of lifetest.

With z = b log t - a, a row's likelihood is F(upper) - F(lower), or b f(z) / t for an exact
failure. The log-likelihood is concave in (a, b), so a zero of the score is the maximum.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import mpmath

mp = mpmath.mp.clone()
# The narrowest intervals cancel some 60 digits in a second derivative.
mp.dps = 120
ZERO, ONE, INF = mp.zero, mp.one, mp.inf
ROOT_2, ROOT_2_PI = mp.sqrt(2), mp.sqrt(2 * mp.pi)
FLAT, LEAST_SLOPE = mp.mpf("1e-300"), mp.mpf("1e-60")


def normal(z):
    """F, 1 - F, f and the slope of log f."""
    tail = mp.erfc(abs(z) / ROOT_2) / 2
    cdf, sf = (tail, 1 - tail) if z < 0 else (1 - tail, tail)
    return cdf, sf, mp.exp(-z * z / 2) / ROOT_2_PI, -z


def logistic(z):
    odds = mp.exp(z)
    cdf, sf = odds / (1 + odds), 1 / (1 + odds)
    return cdf, sf, cdf * sf, sf - cdf


def extreme_value(z):
    # Beyond z = 200 the exponent of exp(-exp z) itself is too long to hold. The hazard goes on
    # growing, so that the likelihood still slopes the right way.
    hazard = mp.exp(z) if z < 200 else mp.exp(200) * (z - 199)
    sf = mp.exp(-hazard)
    return (1 - sf if z > -20 else -mp.expm1(-hazard)), sf, hazard * sf, 1 - hazard


LAWS = {
    "lognormal": normal,
    "loglogistic": logistic,
    "weibull": extreme_value,
    "exponential": extreme_value,
}
ROUGH_QUANTILES = {
    normal: NormalDist().inv_cdf,
    logistic: lambda p: math.log(p / (1 - p)),
    extreme_value: lambda p: math.log(-math.log1p(-p)),
}


class Span(NamedTuple):
    """`count` log lifetimes between two limits, which are equal for exact failures."""

    lower: object
    upper: object
    count: int


def spans_of(rows):
    spans = []
    for kind, time, count, end in rows:
        y = mp.log(time)
        limits = {"failed": (y, y), "censored": (y, INF), "left": (-INF, y)}
        spans.append(Span(*(limits.get(kind) or (y, mp.log(end))), count))
    return spans


def finite_ends(spans):
    return [y for span in spans for y in span[:2] if mp.isfinite(y)]


@dataclass
class Sums:
    """A group's likelihood, its score, and its information."""

    factors: list
    a: object = ZERO
    b: object = ZERO
    aa: object = ZERO
    ab: object = ZERO
    bb: object = ZERO

    @property
    def loglik(self):
        return sum(count * mp.log(factor) for count, factor in self.factors)


def sums(law, spans, a, b):
    total, whole = Sums([]), 0
    for lower, upper, count in spans:
        ends = [(y, b * y - a) for y in (lower, upper) if mp.isfinite(y)]
        if lower == upper:
            y, z = ends[0]
            cdf, sf, pdf, slope = law(z)
            bend = ONE if law is normal else 2 * pdf if law is logistic else 1 - slope
            mass, values = b * pdf, [(cdf, sf, pdf, slope)] * 2
            d_a, d_b, aa, ab, bb = -slope, slope * y + 1 / b, bend, -bend * y, bend * y * y + b**-2
        else:
            values = [law(z) for _, z in ends]
            low = values[0] if lower > -INF else (ZERO, ONE)
            high = values[-1] if upper < INF else (ONE, ZERO)
            mass = high[0] - low[0] if low[0] < 0.5 else low[1] - high[1]
            d_a = d_b = aa = ab = bb = ZERO
            for (y, _), (_, _, pdf, slope) in zip(ends, values, strict=True):
                first = pdf / mass if y == upper else -pdf / mass
                second = first * slope
                d_a, d_b = d_a - first, d_b + first * y
                aa, ab, bb = aa - second, ab + second * y, bb - second * y * y
            aa, ab, bb = aa + d_a * d_a, ab + d_a * d_b, bb + d_b * d_b
        if law is logistic:
            # As f = F (1 - F), the score for a is F(lower) + F(upper) - 1. Its whole part can
            # cancel between rows, leaving less than any fixed precision holds.
            whole += count * ((upper == INF) - 1 + sum(z > 0 for _, z in ends))
            pairs = list(zip(ends, values, strict=True))
            d_a = sum(-value[1] if z > 0 else value[0] for (_, z), value in pairs)
            aa, ab = sum(v[2] for v in values), -sum(y * v[2] for (y, _), v in pairs)
        total.factors.append((count, mass))
        total.a += count * d_a
        total.b += count * d_b
        total.aa += count * aa
        total.ab += count * ab
        total.bb += count * bb
    total.a += whole
    return total


def falling_root(function, x, tolerance):
    """`function` gives a value, a Newton step or None, and anything else, which is passed back."""
    low, high, stride, last = -INF, INF, None, INF
    for _ in range(5000):
        value, step, extra = function(x)
        if value == 0 or high - low < tolerance:
            return x, extra
        if step is not None and abs(step) < tolerance:
            return x + step, extra
        low, high = (x, high) if value > 0 else (low, x)
        shrinking = step is not None and abs(step) < last / 2
        last = INF if step is None else abs(step)
        if high - low < INF:
            x = x + step if shrinking and low < x + step < high else (low + high) / 2
        elif shrinking and abs(step) < 1:
            x += step
        else:
            stride = 4 * stride if stride else ONE / 4
            x += stride * mp.sign(value)
    raise ArithmeticError("the reference found no root")


def best_intercept(law, spans, a, b, tolerance):
    def score(a):
        at = sums(law, spans, a, b)
        # Far out in a tail, a short Newton step does not mean that the root is near.
        return at.a, at.a / at.aa if FLAT < at.aa < 1e40 else None, at

    return falling_root(score, a, tolerance)


class Fitted(NamedTuple):
    mu: list
    sigma: object
    covariance: list
    loglik: object  # of the log times
    centres: list  # of each group's information


def maximise(family, groups, mu, sigma, tolerance=1e-10, pin=None, hold_sigma=False):
    """From any start. `pin` = (y, z) holds the first group's z at the log time y.

    Where the likelihood rises with sigma for ever, the search ends at a sigma of 1e60.
    """
    law, hold_sigma = LAWS[family], hold_sigma or family == "exponential"
    b = 1 / mp.mpf(sigma)
    # For each group, a log time and the z there, which is kept as b changes.
    anchors = [(mp.mpf(m), ZERO) for m in mu]
    if pin:
        anchors[0] = pin

    def score(log_b):
        b, value, information, found = max(mp.exp(log_b), LEAST_SLOPE), ZERO, ZERO, []
        for index, spans in enumerate(groups):
            y, z = anchors[index]
            if pin and index == 0:
                at = sums(law, spans, b * y - z, b)
            else:
                root, at = best_intercept(law, spans, b * y - z, b, tolerance)
                # In a flat group the weights swing from end to end within the tolerance.
                y = -at.ab / at.aa if at.aa > FLAT else root / b
                anchors[index] = y, b * y - root
            value += at.b + y * at.a
            information += at.bb + 2 * y * at.ab + y * y * at.aa
            found.append(at)
        if hold_sigma or (b == LEAST_SLOPE and value < 0):
            return ZERO, None, (found, INF)
        step = value / information / b if 0 < information * b * b < 1e40 else None
        return value, step, (found, information)

    log_b, (found, information) = falling_root(score, mp.log(b), tolerance)
    sigma = mp.exp(-log_b)
    mu = [y - z * sigma for y, z in anchors]
    # mu = y - z sigma, in which z has the variance 1 / aa and is independent of b.
    lean = [*(z * sigma**2 for _, z in anchors), -(sigma**2)]
    covariance = [[p * q / information for q in lean] for p in lean]
    for index, at in enumerate(found):
        covariance[index][index] += sigma**2 / at.aa if at.aa else INF
    loglik = sum(at.loglik for at in found)
    return Fitted(mu, sigma, covariance, loglik, [y for y, _ in anchors])


def has_escape(family, groups):
    """Is there a direction in which no row's likelihood ever falls?"""
    for spans in groups:
        if all(s.upper == INF for s in spans) or all(s.lower == -INF for s in spans):
            return True
    return family != "exponential" and all(
        any(all(s.lower <= y <= s.upper for s in spans) for y in finite_ends(spans))
        for spans in groups
    )


def trend(family, groups):
    """For pass/fail data, the score for b at b = 0 over the sum of its terms' sizes; else None."""
    inspected = all(s.lower == -INF or s.upper == INF for spans in groups for s in spans)
    if family == "exponential" or not inspected:
        return None
    law, terms = LAWS[family], []
    for spans in groups:
        units = sum(span.count for span in spans)
        share = sum(span.count for span in spans if span.lower == -INF) / units
        a, _ = best_intercept(law, spans, -mp.mpf(ROUGH_QUANTILES[law](share)), ZERO, 1e-22)
        mean = sum(span.count * finite_ends([span])[0] for span in spans) / units
        for lower, upper, count in spans:
            terms.append(sums(law, [Span(lower - mean, upper - mean, count)], a, ZERO).b)
    return sum(terms) / sum(abs(term) for term in terms)
