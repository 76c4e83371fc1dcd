"""Goodness of fit that allows for censoring and for estimated parameters."""

from dataclasses import dataclass

import numpy as np

from lifetest.arrays import Array
from lifetest.estimation.mle import Estimates, fit_mle
from lifetest.estimation.replay import Progress, Replay, chunks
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
def ks_distance(batch: Batch, estimates: Estimates, product_limit: bool = True) -> Array:
    """The largest gap between the fitted and the Kaplan-Meier survival, while the test ran.

    Where one unit at risk can fail many times, Nelson-Aalen replaces the product limit.
    """
    terms = sorted(batch.terms, key=lambda term: term.kind == Kind.CENSORED)
    log_time = np.vstack([term.log_time for term in terms])
    order = np.argsort(log_time, axis=0, kind="stable")
    kind = np.repeat([term.kind for term in terms], [len(term.weight) for term in terms])[order]
    weight = np.take_along_axis(np.vstack([term.weight for term in terms]), order, 0)
    z = (np.take_along_axis(log_time, order, 0) - estimates.mu[0]) / estimates.sigma
    at_risk = np.cumsum(weight[::-1], axis=0)[::-1]
    rate = np.where((kind != Kind.CENSORED) & (weight > 0), weight / at_risk, 0)
    after = np.cumprod(1 - rate if product_limit else np.exp(-rate), axis=0)
    before = np.where(kind == Kind.LEFT, after, np.vstack([np.ones(batch.size), after[:-1]]))
    fitted = np.exp(estimates.family.log_sf(z))
    return (np.maximum(np.abs(after - fitted), np.abs(before - fitted)) * (weight != 0)).max(axis=0)


def goodness_of_fit(
    sample: Sample, estimates: Estimates, resamples: int, seed: int, progress: Progress | None
) -> GoodnessOfFit:
    """The share of replayed and refitted tests that fit at least as badly as the sample."""
    replay, rng, family = Replay.of(sample), np.random.default_rng(seed), estimates.family
    product_limit = sample.design is None or sample.design.withdraws_only
    model = Lifetime(family, estimates.mu[0, 0], estimates.sigma[0])
    observed = float(ks_distance(sample.batch(), estimates, product_limit)[0])
    worse = usable = 0
    for size in chunks(resamples, replay.lifetimes, progress):
        batch = replay.draw(model, rng, size).batch
        refits = fit_mle(batch, family)
        worse += int((ks_distance(batch, refits, product_limit) >= observed - 1e-12).sum())
        usable += int(refits.fitted.sum())
    p_value = (worse + 1) / (usable + 1)
    return GoodnessOfFit(observed, p_value, resamples, resamples - usable, replay.description)
