"""Abou Ghaida and Baklizi, equations 5 to 18."""

import math

import numpy as np
from scipy import special
from scipy.optimize import brentq

from lifetest import Lifetime
from lifetest.checks import TIMES, Formula, Future, derivatives

_T, _N, _R, _T0, _STOP, _P = TIMES, 20, 2, 0.2, 1.6, 3
_D, _Y, _ALPHA, _BETA = len(_T), 2.1, 0.7, 1.8
_S = _N - _R - _D


def formulas() -> list[Formula]:
    return [*_scores(), *_predictors()]


def _loglik(a: float, b: float) -> float:
    left = _R * b * np.log(a * _T0) - _R * np.log1p((a * _T0) ** b)
    failed = np.log(a * b * (a * _T) ** (b - 1)) - 2 * np.log1p((a * _T) ** b)
    return float(left + failed.sum() - _S * np.log1p((a * _STOP) ** b))


def _conditional_density(y: float, a: float, b: float) -> float:
    u, w = (a * y) ** b, (a * _STOP) ** b
    shape = (u - w) ** (_P - 1) * (1 + u) ** (-_S - 1) * (1 + w) ** (_S - _P + 1)
    return float(_P * math.comb(_S, _P) * shape * a * b * (a * y) ** (b - 1))


def _scores() -> list[Formula]:
    a, b = _ALPHA, _BETA
    score = derivatives(_loglik, [a, b])[0]
    joint = derivatives(
        lambda y, a, b: np.log(_conditional_density(y, a, b)) + _loglik(a, b), [_Y, a, b]
    )[0]
    l0, lw, ly, lt = (np.log(a * time) for time in (_T0, _STOP, _Y, _T))
    f0, fw, fy, ft = (special.expit(b * value) for value in (l0, lw, ly, lt))
    u, w = np.exp(b * ly), np.exp(b * lw)
    data_alpha = _R - _R * f0 + _D - 2 * ft.sum()
    data_beta = _R * l0 - _R * f0 * l0 + _D / b + lt.sum() - 2 * ft @ lt
    by_y = ((_P - 1) * b * u / (u - w) - (_S + 1) * b * fy + b - 1) / _Y
    by_alpha = b / a * (_P - (_S + 1) * fy + (1 - _P) * fw + data_alpha)
    by_beta = (_P - 1) * (u * ly - w * lw) / (u - w) - (_S + 1) * fy * ly + (1 - _P) * fw * lw
    return [
        Formula("Eq. 6", "score for α", b / a * (data_alpha - _S * fw), score[0]),
        Formula("Eq. 7", "score for β", data_beta - _S * fw * lw, score[1]),
        Formula("Eq. 11", "predictive score for y", by_y, joint[0]),
        Formula("Eq. 12", "predictive score for α", by_alpha, joint[1]),
        Formula("Eq. 13", "predictive score for β", by_beta + 1 / b + ly + data_beta, joint[2]),
    ]


def _predictors() -> list[Formula]:
    a, b, w = _ALPHA, _BETA, (_ALPHA * _STOP) ** _BETA
    model = Lifetime.from_parameters("loglogistic", {"alpha": a, "beta": b})
    future = Future.of(model, _STOP, _S)

    def cdf(y: float) -> float:
        return float(
            special.betainc(_P, _S - _P + 1, 1 - model.survival(y) / model.survival(_STOP))
        )

    k = np.arange(_P)
    shapes = _S - k - 1 / b, k + 1 / b + 1
    integrals = special.betainc(*shapes, 1 / (1 + w)) * special.beta(*shapes)
    series = special.comb(_P - 1, k) * (-w) ** (_P - 1 - k) @ integrals
    mean = _P * math.comb(_S, _P) * (1 + w) ** (_S - _P + 1) * series / a
    middle = special.betaincinv(_P, _S - _P + 1, 0.5)
    median = ((middle + w) / (1 - middle)) ** (1 / b) / a
    return [
        Formula(
            "Eq. 8",
            "conditional density",
            _conditional_density(_Y, a, b),
            derivatives(cdf, [_Y])[0][0],
        ),
        Formula("Eq. 14", "conditional mean (BUP)", mean, future.mean(_P)[0]),
        Formula("Eq. 15", "conditional median (CMP)", median, future.median(_P)[0]),
        Formula(
            "Eq. 18",
            "lower end of the pivot's HDI",
            printed_hdi_gaps(_P, _S, 0.95)[0],
            future.gap_at(np.log(future.highest_density(_P, 0.95)))[0, 0],
            "The exponent should be n − r − d − p.",
        ),
    ]


def printed_hdi_gaps(p: int, survivors: int, level: float) -> np.ndarray:
    """The interval that equation 18 gives with its printed exponent, for p > 1."""

    def ends(below: float) -> np.ndarray:
        return np.asarray(special.betaincinv(p, survivors - p + 1, [below, below + level]))

    def imbalance(below: float) -> float:
        low, high = (p - 1) * np.log(ends(below)) + (survivors - 1) * np.log1p(-ends(below))
        return float(low - high)

    return -np.log1p(-ends(brentq(imbalance, 1e-14, 1 - level - 1e-12)))
