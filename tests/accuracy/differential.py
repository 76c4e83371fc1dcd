"""Judge `fit` and `fit_palt` on awkward samples against the high-precision reference.

    cd tests && python -m accuracy.differential COUNT SEED [--limits]

docs/accuracy.md gives the reasons for the tolerances.
"""

import argparse
import math
import sys
import warnings
from collections import Counter

from accuracy import reference
from accuracy.awkward import awkward_case
from accuracy.reference import INF, mp
from lifetest import NoEstimateError, Sample, fit, fit_palt

# Of a standard error or of sigma, whichever is less; for a covariance, of its two standard errors.
TOLERANCE = 1e-6
# A double holds 15 digits for certain, so its last two may be noise.
ROUNDING = 1e-14
# A pass/fail trend below this share of its own terms may be called none.
LEAST_TREND = 1e-12
# A variance over this many sigmas squared may be called infinite.
VAST = 1e250
# Of a likelihood limit's distance from the estimate.
LIMIT_TOLERANCE = 1e-5


class Wrong(Exception):
    pass


def fit_case(case, **options):
    samples = {}
    for name, rows in zip("ab", case.groups, strict=False):
        kinds, times, counts, ends = zip(*rows, strict=True)
        samples[name] = Sample(times, kinds, counts, end=[end or math.nan for end in ends])
    if len(samples) == 1:
        return fit(samples["a"], case.family, **options)
    return fit_palt(samples, "a", case.family, **options)


def judge(case, limits=False, **options):
    """How the case was right. Raises Wrong if it was not."""
    groups = [reference.spans_of(rows) for rows in case.groups]
    exists = not reference.has_escape(case.family, groups)
    trend = reference.trend(case.family, groups) if exists else None
    exists = exists and (trend is None or trend > 1e-35)
    try:
        result = fit_case(case, **options)
    except NoEstimateError as error:
        if "converge" not in str(error) and not exists:
            return "no MLE"
        if "rising with sigma" in str(error) and trend is not None and trend < LEAST_TREND:
            return "trend within rounding of none"
        raise Wrong(f"refused: {error}") from None
    if not exists:
        raise Wrong("fitted, though no MLE exists")
    # The public results give the second mu only through a factor, which can overflow.
    mu, sigma = result._estimates.mu[:, 0].tolist(), result.parameters["sigma"].estimate
    ours = [result.parameters["mu"].estimate, *mu[1:], sigma, *result.covariance.ravel().tolist()]
    if not all(map(math.isfinite, [*mu, sigma])) or sigma <= 0:
        raise Wrong(f"mu {mu}, sigma {sigma}")
    best = reference.maximise(case.family, groups, mu, sigma)
    outcome = "fitted"
    if _misses(ours, best, groups):
        outcome = "fitted, within the rounding of the times"
        if misses := _misses(ours, best, groups, _rounding_effect(case.family, groups, best)):
            raise Wrong("; ".join(misses))
    _check_loglik(result.loglik, best, groups)
    _check_errors(result, best)
    if limits:
        _check_limits(case, groups, best)
    return outcome


def _flatten(best):
    return [*best.mu, best.sigma, *(entry for row in best.covariance for entry in row)]


def _is_vast(best, index):
    return best.covariance[index][index] > VAST * best.sigma**2


def _last_digits(spans, value):
    """What a double for a log time in this group cannot hold."""
    return ROUNDING * max(1, abs(value), *map(abs, reference.finite_ends(spans)))


def _misses(ours, best, groups, allowance=None):
    size = len(groups) + 1
    names = [*(f"mu[{g}]" for g in range(size - 1)), "sigma"]
    names += [f"covariance[{i}, {j}]" for i in range(size) for j in range(size)]
    se = [mp.sqrt(best.covariance[i][i]) for i in range(size)]
    slack = [TOLERANCE * min(one, best.sigma) for one in se]
    slack += [TOLERANCE * p * q for p in se for q in se]
    for group, spans in enumerate(groups):
        slack[group] += _last_digits(spans, best.mu[group])
    may_overflow = [size + g * (size + 1) for g in range(size) if _is_vast(best, g)]
    return [
        f"{names[i]} is {ours[i]!r}, not {mp.nstr(right, 17)}"
        for i, right in enumerate(_flatten(best))
        if not abs(ours[i] - right) <= slack[i] + (allowance[i] if allowance else 0)
        and not (i in may_overflow and ours[i] == math.inf)
    ]


def _rounding_effect(family, groups, best):
    """To first order, how far the results can move as each time moves by its rounding."""
    share = mp.mpf("1e-15")  # of that rounding: a move too small to reorder any times

    def solve(groups):
        return _flatten(reference.maximise(family, groups, best.mu, best.sigma, 1e-45))

    exact = solve(groups)
    effect = [0] * len(exact)
    for g, spans in enumerate(groups):
        for row, span in enumerate(spans):
            for y in set(reference.finite_ends([span])):
                to = y + share * ROUNDING * max(1, abs(y - best.centres[g]))
                moved = [list(spans) for spans in groups]
                moved[g][row] = reference.Span(*(to if e == y else e for e in span[:2]), span.count)
                changes = zip(effect, solve(moved), exact, strict=True)
                effect = [total + abs(new - old) / share for total, new, old in changes]
    return effect


def _check_loglik(ours, best, groups):
    spans = [span for spans in groups for span in spans]
    jacobians = [span.count * span.lower for span in spans if span.lower == span.upper]
    right = best.loglik - sum(jacobians)
    size = abs(best.loglik) + sum(map(abs, jacobians)) + sum(span.count for span in spans)
    if not abs(ours - right) <= TOLERANCE + 100 * ROUNDING * size:
        raise Wrong(f"the log-likelihood is {ours!r}, not {mp.nstr(right, 17)}")


def _check_errors(result, best):
    """The reported standard errors and acceleration are those of the checked estimates."""
    reported = {name: result.parameters[name] for name in ("mu", "sigma")}
    for (name, value), index in zip(reported.items(), (0, -1), strict=True):
        variance = result.covariance[index, index]
        if variance and not math.isclose(value.se, math.sqrt(variance), rel_tol=TOLERANCE):
            raise Wrong(f"the standard error of {name} is {value.se!r}, for variance {variance!r}")
    mu = result._estimates.mu[:, 0]
    if len(mu) == 2 and abs(mu[0] - mu[1]) < 700:
        acceleration = result.parameters["acceleration"].estimate
        if not math.isclose(acceleration, math.exp(mu[0] - mu[1])):
            raise Wrong(f"the acceleration {acceleration!r} is not exp(mu[0] - mu[1])")


def _solve_for(function, value):
    """Where an increasing function takes this value."""
    return reference.falling_root(lambda z: (value - function(z), None, None), mp.zero, 1e-25)[0]


def _check_limits(case, groups, best):
    """Each limit must have the reference's profile cross the cut-off within its tolerance."""
    family, law, result = (
        case.family,
        reference.LAWS[case.family],
        fit_case(case, interval="likelihood"),
    )
    mu, sigma, cutoff = best.mu, best.sigma, mp.erfinv(mp.mpf("0.95")) ** 2

    def pinned(y, z):
        return reference.maximise(family, groups, mu, sigma, 1e-25, pin=(y, z))

    def held(log_sigma):
        return reference.maximise(family, groups, mu, mp.exp(log_sigma), hold_sigma=True)

    def tied(gap):
        moved = [reference.Span(s.lower + gap, s.upper + gap, s.count) for s in groups[1]]
        return reference.maximise(family, [groups[0] + moved], mu[:1], sigma)

    def z_of(survival):
        if not 0 < survival < 1:
            return INF if survival <= 0 else -INF
        return _solve_for(lambda z: -law(z)[1], -survival)

    def log(value):
        return mp.log(max(value, 0))

    z_10, time = z_of(mp.mpf("0.9")), case.groups[0][-1].time * (1, 1.5)[len(case.groups[0]) % 2]
    y, noise = mp.log(time), _last_digits([s for spans in groups for s in spans], 0)
    # The result, the way to its working scale, and there: the estimate, its rounding, the profile.
    targets = {
        "mu": (result.parameters["mu"], mp.mpf, mu[0], noise, lambda w: pinned(w, 0)),
        "B10": (result.quantile(0.1), log, mu[0] + sigma * z_10, noise, lambda w: pinned(w, z_10)),
        f"R({time!r})": (
            result.reliability(time),
            lambda value: -z_of(value),
            (mu[0] - y) / sigma,
            noise / sigma,
            lambda w: pinned(y, -w),
        ),
    }
    if family != "exponential":
        targets["sigma"] = result.parameters["sigma"], log, mp.log(sigma), ROUNDING, held
    if len(groups) == 2:
        targets["acceleration"] = result.parameters["acceleration"], log, mu[0] - mu[1], noise, tied
    for name, (value, working, estimate, rounding, profile) in targets.items():
        for side, limit in ((-1, value.lower), (1, value.upper)):
            if math.isnan(limit):
                raise Wrong(f"{name} has no limit")
            inner, outer = (working(end) for end in _stands_for(limit, name == "mu")[::side])
            if mp.isfinite(inner):
                inner -= side * (LIMIT_TOLERANCE * abs(inner - estimate) + rounding)
                if side * (inner - estimate) > 0 and best.loglik - profile(inner).loglik > cutoff:
                    raise Wrong(f"{name}: the limit {limit!r} is too far out")
            if mp.isfinite(outer):
                outer += side * (LIMIT_TOLERANCE * abs(outer - estimate) + rounding)
                if side * (outer - estimate) < 0 or best.loglik - profile(outer).loglik < cutoff:
                    raise Wrong(f"{name}: the limit {limit!r} is too near")


def _stands_for(limit, is_log):
    """The range of numbers that a double may have been rounded from."""
    if math.isinf(limit):
        largest = mp.mpf(1e30 if is_log else 1e80)
        return (largest, INF) if limit > 0 else (-INF, -largest)
    blur = abs(mp.mpf(limit)) * ROUNDING + mp.mpf(1e-300)
    return limit - blur, limit + blur


def run(count, seed, limits=False, start=0):
    """Print each case that is wrong, and count the outcomes."""
    outcomes = Counter()
    for index in range(start, start + count):
        case = awkward_case(seed, index)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                outcomes[judge(case, limits)] += 1
        except Exception as error:
            outcomes["WRONG"] += 1
            print(f"case {index}: {error!r}\n    {case}", flush=True)
    return outcomes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("--start", type=int, default=0, help="the number of the first case")
    parser.add_argument("--limits", action="store_true", help="check likelihood limits too")
    outcomes = run(**vars(parser.parse_args()))
    for outcome, count in outcomes.most_common():
        print(f"{count:>8,}  {outcome}")
    sys.exit(bool(outcomes["WRONG"]))
