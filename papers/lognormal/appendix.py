"""The expected information of Dube, Pradhan and Kundu's appendix, as printed.

This is audit code. `lifetest.planning.expected` has the exact information.
"""

import numpy as np
from scipy.stats import beta, binom, norm


def _terms(z: np.ndarray) -> np.ndarray:
    hazard = np.exp(norm.logpdf(z) - norm.logsf(z))
    return hazard * np.array([z - hazard, z * (z * z - 2 - z * hazard), z * z - 1 - z * hazard])


def abc(n: int, quota: int, deadline: float, *, as_integrals: bool) -> np.ndarray:
    """A, B and C at mu = 0 and sigma = 1.

    The paper gives each as an expectation and then as an integral. The integrals leave out the
    hazard's denominator, 1 - y.
    """
    limit = np.log(deadline)
    edges, (nodes, weights) = np.linspace(-9, limit, 30), np.polynomial.legendre.leggauss(10)
    half = np.diff(edges)[:, None] / 2
    z, weight = (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
    weight = weight * beta.pdf(norm.cdf(z), quota, n - quota + 1) * norm.pdf(z)
    at_failure = _terms(z) @ (weight * norm.sf(z) if as_integrals else weight)
    return _terms(limit) * binom.cdf(quota - 1, n, norm.cdf(limit)) + at_failure


def information(n: int, quota: int, deadline: float, *, as_integrals: bool = True) -> np.ndarray:
    counts = np.arange(n + 1)
    failures = np.minimum(counts, quota) @ binom.pmf(counts, n, norm.cdf(np.log(deadline)))
    a, b, c = abc(n, quota, deadline, as_integrals=as_integrals)
    return failures * np.diag([1, 2]) - (n - failures) * np.array([[a, c], [c, b]])
