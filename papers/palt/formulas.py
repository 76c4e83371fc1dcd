"""The PALT paper, sections 2.2 and 2.3. They print the same formulas but for the stop times."""

from typing import Any

import numpy as np

from lifetest.checks import TIMES, Formula, derivatives

_USE, _ACCELERATED = TIMES, 0.7 * TIMES**1.2


def formulas() -> list[Formula]:
    return _section("Section 2.2", 1.6, 1.6) + _section("Section 2.3", _USE[-1], _ACCELERATED[-1])


def _section(place: str, stop_use: float, stop_accelerated: float) -> list[Formula]:
    r, censored_use, censored_accelerated = len(TIMES), 5, 3
    x, y = np.append(_USE, stop_use), np.append(_ACCELERATED, stop_accelerated)
    # In every printed sum a failure carries the factor 2, and the stop its survivors.
    cx, cy = (np.append(np.full(r, 2), c) for c in (censored_use, censored_accelerated))
    c = np.append(cx, cy)

    def loglik(a: float, lam: float, b: float) -> float:
        log_failures = np.log(np.append(x[:r], b * y[:r])).sum()
        constant = 2 * r * np.log(a * lam) + r * np.log(b) + (a - 1) * log_failures
        return float(constant - c @ np.log1p(lam * np.append(x, b * y) ** a))

    a, lam, b = 1.3, 2.1, 1.7
    score, hessian = derivatives(loglik, [a, lam, b])
    t, by = np.append(x, b * y), b * y
    d, dy, lt = 1 + lam * t**a, 1 + lam * by**a, np.log(t)
    mixed = lam * a * by ** (a - 1) * y / dy**2 * np.log(by) + lam * by**a / dy / b
    curved = lam * a * by ** (a - 2) * y**2 * (a - 1 - lam * by**a) / dy**2
    rows: list[tuple[Any, ...]] = [
        (
            "score for α",
            2 * r / a + np.log(np.append(x[:r], by[:r])).sum() - c @ (lam * t**a / d * lt),
            score[0],
        ),
        ("score for λ", 2 * r / lam - c @ (t**a / d), score[1]),
        (
            "score for β",
            r * a / b - cy @ (lam * a * by**a * y / dy),
            score[2],
            "The numerators need the power α − 1, not α.",
        ),
        ("Hessian, α α", -2 * r / a**2 - c @ (lam * t**a / d**2 * lt**2), hessian[0, 0]),
        ("Hessian, α λ", -c @ (t**a / d**2 * lt), hessian[0, 1]),
        ("Hessian, α β", r / b - cy @ mixed, hessian[0, 2]),
        ("Hessian, λ λ", -2 * r / lam**2 + c @ (t**a / d) ** 2, hessian[1, 1]),
        ("Hessian, λ β", -cy @ (a * by ** (a - 1) * y / dy**2), hessian[1, 2]),
        ("Hessian, β β", -r * a / b**2 - cy @ curved, hessian[2, 2]),
    ]
    return [Formula(place, *row) for row in rows]
