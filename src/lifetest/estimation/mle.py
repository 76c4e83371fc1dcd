"""Maximum likelihood for a batch of samples."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lifetest.arrays import Array, invert_symmetric
from lifetest.estimation.existence import Span, Status, existence
from lifetest.estimation.likelihood import Likelihood, condense, moments
from lifetest.estimation.newton import BATCH_TOLERANCE, maximise
from lifetest.model.batch import Batch, Kind, Term
from lifetest.model.families import Family


@dataclass(frozen=True)
class Estimates:
    """One column for each sample; NaN where `status` is not FITTED."""

    family: Family
    mu: Array  # (group, sample)
    sigma: Array
    covariance: Array  # of each group's mu, then sigma
    status: Array

    @classmethod
    def checked(
        cls, family: Family, mu: Array, sigma: Array, covariance: Array, status: Array
    ) -> "Estimates":
        """Mark unexplained NaNs as not converged, and blank whatever is not fitted."""
        lost = (status == Status.FITTED) & ~np.isfinite(sigma + covariance[0, 0])
        status = np.where(lost, Status.NOT_CONVERGED, status)
        blank = np.where(status == Status.FITTED, 0.0, np.nan)
        return cls(family, mu + blank, sigma + blank, covariance + blank, status)

    @property
    def fitted(self) -> Array:
        return self.status == Status.FITTED


@np.errstate(all="ignore")
def fit_mle(batch: Batch, family: Family, tolerance: float = BATCH_TOLERANCE) -> Estimates:
    span = Span.of(batch)
    status = existence(batch, family, span)
    batch = condense(batch, family)
    mu, sigma = starting_values(batch, family, span)
    likelihood = Likelihood.of(batch, family, mu[0], sigma)
    start = np.where(status == Status.FITTED, likelihood.to_theta(mu, sigma), np.nan)
    best = maximise(likelihood, start, tolerance=tolerance)
    covariance = likelihood.covariance(best.theta, invert_symmetric(best.information))
    return Estimates.checked(family, *likelihood.from_theta(best.theta), covariance, status)


def starting_values(batch: Batch, family: Family, span: Span) -> tuple[Array, Array]:
    """Match the failures' mean and variance to those of Z cut off at the share that failed."""
    shape = (batch.groups, batch.size)
    failed, units, mean, squares = (np.zeros(shape) for _ in range(4))
    for term in batch.terms:
        group = term.group
        units[group] += term.total
        if term.kind == Kind.CENSORED:
            continue
        if term.log_end is not None:
            term = Term(term.kind, (term.log_time + term.log_end) / 2, term.weight)
        term_mean, term_squares = moments(term)
        share = term.total / np.maximum(failed[group] + term.total, 1)
        gap = term_mean - mean[group]
        squares[group] += term_squares + gap**2 * failed[group] * share
        mean[group] += gap * share
        failed[group] += term.total
    z_mean, z_variance = _lower_moments(family, failed / np.maximum(units, failed))
    if family.fixed_sigma:
        sigma = np.ones(batch.size)
    else:
        sigma = np.sqrt(squares.sum(axis=0) / (failed * z_variance).sum(axis=0))
        # Survivors far beyond the failures need a wider start than the failures suggest.
        width = (span.last_alive - span.first_failed).max(axis=0)
        sigma = np.where(sigma > width / 25, sigma, width / 4)
    # With sigma fixed, times may span hundreds of sigmas: start where none overflows.
    return np.maximum(mean - sigma * z_mean, span.last_alive - 25 * sigma), sigma


def _lower_moments(family: Family, share: Array) -> tuple[Array, Array]:
    means, variances = _moment_table(family)
    row = (np.sqrt(np.fmax(share, 0)) * (len(means) - 1) + 0.5).astype(int)
    return means[row], variances[row]


@cache
def _moment_table(family: Family) -> tuple[Array, Array]:
    """Mean and variance of Z below its quantile at (row / 256) squared."""
    shares = np.maximum(np.arange(257) / 256, 1 / 512) ** 2
    z = family.quantile(shares[:, None] * (np.arange(100) + 0.5) / 100)
    return z.mean(axis=1), z.var(axis=1)
