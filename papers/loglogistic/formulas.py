"""Hyun, Lee and Yearout, equations 7 to 13."""

import numpy as np

from lifetest.checks import TIMES, Formula, derivatives


def formulas() -> list[Formula]:
    x, n, c, a, lam = TIMES, 10, 1.6, 1.8, 0.7
    k, lx, lc = len(x), np.log(x), np.log(c)

    def loglik(a: float, lam: float) -> float:
        failed = np.log(a) + (a - 1) * lx + np.log(lam) - 2 * np.log1p(lam * x**a)
        return float(failed.sum() - (n - k) * np.log1p(lam * c**a))

    score, hessian = derivatives(loglik, [a, lam])
    q, qc = x**a / (1 + lam * x**a), c**a / (1 + lam * c**a)
    w, wc = q / (1 + lam * x**a), qc / (1 + lam * c**a)
    by_alpha = k / a + lx.sum() - 2 * lam * q @ lx - (n - k) * lam * qc * lc
    by_lambda = k / lam - 2 * lam * q.sum() - (n - k) * qc
    aa = -k / a**2 - 2 * lam * w @ lx**2 - (n - k) * lam * wc * lc**2
    al = -2 * w @ lx - (n - k) * wc * lc
    ll = -k / lam**2 + 2 * q @ q + (n - k) * qc**2
    variances = np.linalg.inv([[aa, al], [al, ll]])[0, 0], np.linalg.inv(-hessian)[0, 0]
    return [
        Formula("Eq. 8", "score for α", by_alpha, score[0]),
        Formula("Eq. 9", "score for λ", by_lambda, score[1], "The sum has a factor λ too many."),
        Formula("Eq. 10", "variance of α", *variances, "The Hessian lacks its minus sign."),
        Formula("Eq. 11", "Hessian, α α", aa, hessian[0, 0]),
        Formula("Eq. 12", "Hessian, α λ", al, hessian[0, 1]),
        Formula("Eq. 13", "Hessian, λ λ", ll, hessian[1, 1]),
    ]
