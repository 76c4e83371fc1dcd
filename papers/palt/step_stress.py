"""Step stress against constant stress, with 200 units and a deadline of 1."""

from itertools import product
from typing import Any

from lifetest import Design, Lifetime, allocate, best_change_time
from lifetest.checks import Context

STUDY = "palt-step-stress"
MODEL = Lifetime.from_parameters("loglogistic", {"alpha": 1, "lambda": 2.5})
SHAPES = (0.5, 1, 2, 3)
# The family, lambda and the factor. The paper's own come first.
SETTINGS = list(product(("loglogistic", "weibull"), (2.5, 0.5), (1.5, 3)))


def constant_plans(model: Lifetime = MODEL, factor: float = 1.5) -> Any:
    return allocate(model, acceleration=factor, units=200, scheme="1")


def step_plans(model: Lifetime = MODEL, factor: float = 1.5) -> Any:
    return best_change_time(model, acceleration=factor, design=Design(200, 1))


def error_ratios(family: str, rate: float, factor: float, shape: float) -> dict[str, float]:
    """Divide step stress's standard error by constant stress's, at the best plans for each aim."""
    model = Lifetime.from_parameters(family, {"alpha": shape, "lambda": rate})
    constant, step = constant_plans(model, factor).best, step_plans(model, factor).best
    return {aim: (step[aim].variance / constant[aim].variance) ** 0.5 for aim in step}


def step_facts(context: Context) -> dict[str, Any]:
    ratios = {shape: [error_ratios(*setting, shape) for setting in SETTINGS] for shape in SHAPES}
    by_shape = {}
    for shape, own in ratios.items():
        factors = [one["acceleration"] for one in own]
        by_shape[f"{shape:g}"] = {"paper": factors[0], "low": min(factors), "high": max(factors)}
    lives = [one["quantile"] for own in ratios.values() for one in own]
    sd = context.rows(STUDY, measure="sd").set_index(["scenario", "parameter"]).value
    return {
        "settings": len(SETTINGS),
        "by_shape": by_shape,
        "life": {"low": min(lives), "high": max(lives)},
        "simulated": (sd["step at 0.4"] / sd["constant, 50% accelerated"]).to_dict(),
    }
