"""Dube, Pradhan and Kundu, sections 3 and 4 and the appendix."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import quad
from scipy.stats import norm

from lifetest import Design, Lifetime, Outcomes
from lifetest.checks import TIMES, Formula, derivatives

from . import appendix

# Case II: the deadline comes before failure R.
_X, _N, _QUOTA, _C = np.log(TIMES), 10, 8, np.log(1.6)
_R, _MU, _SIGMA = len(_X), 0.1, 0.8
_Z, _XI = (_X - _MU) / _SIGMA, (_C - _MU) / _SIGMA
_Q = norm.pdf(_XI) / norm.sf(_XI)
_ENTRIES = {"μ μ": (0, 0), "μ σ": (0, 1), "σ σ": (1, 1)}


def formulas() -> list[Formula]:
    return [*_likelihood(), *_em(), *_approximate(), *_expected()]


def _observed(mu: float, sigma: float) -> float:
    return float(-_R * np.log(sigma) - ((_X - mu) ** 2).sum() / (2 * sigma**2))


def _matrix(
    place: str, subject: str, printed: np.ndarray, reference: np.ndarray, fault: str = ""
) -> list[Formula]:
    return [
        Formula(place, f"{subject}, {name}", printed[at], reference[at], fault)
        for name, at in _ENTRIES.items()
    ]


def _symmetric(first: float, mixed: float, second: float) -> np.ndarray:
    return np.array([[first, mixed], [mixed, second]])


def _likelihood() -> list[Formula]:
    score, hessian = derivatives(
        lambda mu, sigma: _observed(mu, sigma) + (_N - _R) * norm.logsf(_C, mu, sigma),
        [_MU, _SIGMA],
    )
    left = (_N - _R) * _Q
    printed = _symmetric(
        -_R + left * (_XI - _Q),
        -2 * _Z.sum() + left * (_XI**2 - 1 - _XI * _Q),
        _R - 3 * _Z @ _Z + left * _XI * (_XI**2 - 2 - _XI * _Q),
    )
    by_mu, by_sigma = _Z.sum() + (_N - _QUOTA) * _Q, -_R + _Z @ _Z + left * _XI
    return [
        Formula("Eq. 8", "score for μ", by_mu / _SIGMA, score[0], "It has n − R for n − r."),
        Formula("Eq. 9", "score for σ", by_sigma / _SIGMA, score[1]),
        *_matrix("Appendix", "Hessian", printed / _SIGMA**2, hessian),
    ]


def _em() -> list[Formula]:
    def given_survival(function: Callable[..., float]) -> float:
        integral = quad(lambda u: function(u) * norm.pdf(u, _MU, _SIGMA), _C, 12)[0]
        return float(integral / norm.sf(_XI))

    mean = _SIGMA * _Q + _MU
    square = _SIGMA**2 * (1 + _XI * _Q) + 2 * _SIGMA * _MU * _Q + _MU**2
    missing = _symmetric(
        1 + _XI * _Q - _Q**2, _Q + _XI * _Q * (_XI - _Q), 2 + _XI * _Q * (1 - _XI * _Q + _XI)
    )
    scores = [lambda u: (u - _MU) / _SIGMA**2, lambda u: (u - _MU) ** 2 / _SIGMA**3]
    means = np.array([given_survival(score) for score in scores])
    products = [[given_survival(lambda u, f=f, g=g: f(u) * g(u)) for g in scores] for f in scores]
    variance = np.array(products) - np.outer(means, means)
    combined = (_N - (_N - _R) * missing[0, 0] / _SIGMA**2) / _SIGMA**2
    return [
        Formula("Section 3.1", "A = E(U | U > c)", mean, given_survival(lambda u: u)),
        Formula("Section 3.1", "B = E(U² | U > c)", square, given_survival(lambda u: u * u)),
        Formula(
            "Eq. 11",
            "E-step, expected squared deviation",
            square - (mean - _MU**2),
            given_survival(lambda u: (u - _MU) ** 2),
            "The last bracket needs 2μA in place of A. The M-step is unaffected.",
        ),
        *_matrix(
            "Section 3.1",
            "missing information",
            missing / _SIGMA**2,
            variance,
            "The last ξ needs a square.",
        ),
        Formula(
            "Section 3.1",
            "observed information, μ μ",
            combined,
            _N / _SIGMA**2 - (_N - _R) * variance[0, 0],
            "The factor 1/σ² stands both outside and inside the matrix.",
        ),
    ]


def _approximate() -> list[Formula]:
    alpha, beta = tangent(_R / (_N + 1))

    def linearised(mu: float, sigma: float) -> float:
        z = (_C - mu) / sigma
        return _observed(mu, sigma) - (_N - _R) * (alpha * z + beta * z * z / 2)

    printed = approximate_information(_Z, _XI, _N, alpha, beta) / _SIGMA**2
    return _matrix(
        "Section 4", "AMLE information", printed, -derivatives(linearised, [_MU, _SIGMA])[1]
    )


def tangent(position: float) -> tuple[float, float]:
    """The paper's alpha and beta: the normal hazard's tangent at a plotting position."""
    nu = norm.ppf(position)
    hazard = norm.pdf(nu) / norm.sf(nu)
    return hazard - nu * hazard * (hazard - nu), hazard * (hazard - nu)


def approximate_information(
    z: np.ndarray, z_stop: float, n: int, alpha: float, beta: float
) -> np.ndarray:
    """Times sigma squared."""
    left = n - len(z)
    return _symmetric(
        len(z) + left * beta,
        2 * z.sum() + left * (alpha + 2 * beta * z_stop),
        -len(z) + 3 * z @ z + left * z_stop * (2 * alpha + 3 * beta * z_stop),
    )


def approximate_mle(
    x: np.ndarray, stop: float, n: int, position: float
) -> tuple[float, float, np.ndarray]:
    """Section 4 as printed, on log times, expanded at any position: mu, sigma and covariance."""
    (alpha, beta), r = tangent(position), len(x)
    k = (x.sum() + (n - r) * beta * stop) / (r + (n - r) * beta)
    a1 = (n - r) * alpha * (stop - k)
    a2 = ((x - k) ** 2).sum() + (n - r) * beta * (stop - k) ** 2
    sigma = (a1 + np.sqrt(a1**2 + 4 * r * a2)) / (2 * r)
    mu = k + sigma * (n - r) * alpha / (r + (n - r) * beta)
    information = approximate_information((x - mu) / sigma, (stop - mu) / sigma, n, alpha, beta)
    return mu, sigma, np.linalg.inv(information) * sigma**2


def _expected() -> list[Formula]:
    plan = 7, 4, 1.6
    integrals, stated = (appendix.abc(*plan, as_integrals=form) for form in (True, False))
    exact = Outcomes(Design(7, "min(X4, 1.6)"), Lifetime("lognormal", 0, 1)).expected.information
    return [
        *(
            Formula(
                "Appendix",
                f"the integral for {name}",
                one,
                other,
                "It has a factor 1 − y too many.",
            )
            for name, one, other in zip("ABC", integrals, stated, strict=True)
        ),
        *_matrix(
            "Appendix",
            "expected information",
            appendix.information(*plan, as_integrals=False),
            exact,
            "It treats observed failures as untruncated, and r as independent of the stop.",
        ),
    ]
