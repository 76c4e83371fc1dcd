"""Goodness of fit that allows for censoring, rounding and estimated parameters."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from lifetest.arrays import Array
from lifetest.estimation.mle import Estimates, fit_mle
from lifetest.estimation.replay import Progress, Replay, chunks
from lifetest.estimation.rounding import Rounding, roundings
from lifetest.model.batch import Batch, Kind
from lifetest.model.lifetime import Lifetime
from lifetest.model.sample import Sample


@dataclass(frozen=True)
class GoodnessOfFit:
    distance: float
    p_value: float
    resamples: int
    without_estimate: int
    replayed: str


@np.errstate(all="ignore")
def ks_distance(
    batch: Batch, estimates: Estimates, product_limit: bool = True, mid_step: bool = False
) -> Array:
    """The largest gap between the fitted and the Kaplan-Meier survival, while the test ran.

    Where one unit at risk can fail many times, Nelson-Aalen replaces the product limit. With
    `mid_step` the gap is taken to the middle of each step, so that a tie is no misfit in itself.
    """
    terms = sorted(batch.terms, key=lambda term: term.kind == Kind.CENSORED)
    log_time = np.vstack([term.log_time for term in terms])
    order = np.argsort(log_time, axis=0, kind="stable")
    kind = np.repeat([term.kind for term in terms], [len(term.weight) for term in terms])[order]
    weight = np.take_along_axis(np.vstack([term.weight for term in terms]), order, 0)
    log_time = np.take_along_axis(log_time, order, 0)
    z = (log_time - estimates.mu[0]) / estimates.sigma
    at_risk = np.cumsum(weight[::-1], axis=0)[::-1]
    rate = np.where((kind != Kind.CENSORED) & (weight > 0), weight / at_risk, 0)
    after = np.cumprod(1 - rate if product_limit else np.exp(-rate), axis=0)
    before = np.where(kind == Kind.LEFT, after, np.vstack([np.ones(batch.size), after[:-1]]))
    fitted = np.exp(estimates.family.log_sf(z))
    if mid_step:
        before = after = _middle_of_ties(log_time, before, after)
    return (np.maximum(np.abs(after - fitted), np.abs(before - fitted)) * (weight != 0)).max(axis=0)


def _middle_of_ties(log_time: Array, before: Array, after: Array) -> Array:
    """The survival falls down the rows, so a tie starts at its highest and ends at its lowest."""
    edge = np.ones((1, log_time.shape[1]), bool)
    differs = np.diff(log_time, axis=0) != 0
    top = np.minimum.accumulate(np.where(np.vstack([edge, differs]), before, 1))
    bottom = np.maximum.accumulate(np.where(np.vstack([differs, edge]), after, 0)[::-1])[::-1]
    return (top + bottom) / 2


def goodness_of_fit(
    sample: Sample, estimates: Estimates, resamples: int, seed: int, progress: Progress | None
) -> GoodnessOfFit:
    """The share of replayed and refitted tests that fit at least as badly as the sample.

    How rounded times were rounded is unknown, so the model is rejected only if it is either way.
    """
    replay, family = Replay.of(sample), estimates.family
    product_limit = sample.design is None or sample.design.withdraws_only

    def test(truth: Estimates, rounding: Rounding | None) -> GoodnessOfFit:
        model, rng = Lifetime(family, truth.mu[0, 0], truth.sigma[0]), np.random.default_rng(seed)
        distance = partial(ks_distance, product_limit=product_limit, mid_step=bool(rounding))
        observed = float(distance(sample.batch(), estimates)[0])
        worse = usable = 0
        for size in chunks(resamples, replay.lifetimes, progress):
            batch = replay.draw(model, rng, size).batch
            batch = rounding.apply(batch) if rounding else batch
            refits = fit_mle(batch, family)
            worse += int((distance(batch, refits) >= observed - 1e-12).sum())
            usable += int(refits.fitted.sum())
        replayed = replay.description + ", rounded as the data are" * bool(rounding)
        p_value = (worse + 1) / (usable + 1)
        return GoodnessOfFit(observed, p_value, resamples, resamples - usable, replayed)

    tests = []
    for rounding in roundings(sample):
        unrounded = fit_mle(rounding.undo(sample).batch(), family)
        tests.append(test(unrounded if unrounded.fitted[0] else estimates, rounding))
    return max(tests or [test(estimates, None)], key=lambda one: one.p_value)
