"""This code gives the values that no study or analysis does."""

from dataclasses import replace

from lifetest import Design, Lifetime, Outcomes, parse_scheme
from lifetest.checks import (
    TIMES,
    Alternative,
    Band,
    Criterion,
    Formula,
    Future,
    Symbolic,
    derivatives,
    supports,
)

from .closed_forms import loglik, score

STUDIES = ["plan"]
MODEL = Lifetime.from_parameters("exponential", {"mean": 10})


def calculate(context):
    information = Outcomes(Design(20, "X10"), MODEL).expected.information
    rule = context.cell("text", "Section 2", "Rule")
    ours = parse_scheme("type1_hybrid(5, 30)")
    bias = context.cell("2", "m = 5", "Mean life | bias")
    values = {
        "Median": Band.exactly(MODEL.quantile(0.5)),
        "B10": Band.exactly(MODEL.quantile(0.1)),
        "B20": Band.exactly(MODEL.quantile(0.2)),
        "Information": Band.exactly(Criterion("log-quantile").measure(MODEL, information)),
        "Next": Band.exactly(Future.of(MODEL, 7, 10).median(1).item()),
        "Rule": Symbolic(str(ours), parse_scheme(rule.published) == ours),
        "Spread": context.replicates(bias).sd(),
        "One run": context.replicates(bias).one(),
    }
    return {("text", "Section 2", column): value for column, value in values.items()}


def alternatives(context):
    return {
        "a tenth of the mean": {("text", "Section 2", "B10"): Band.exactly(MODEL.scale / 10)},
        "a fitted constant": Alternative(
            {("text", "Section 2", "B20"): Band.exactly(3.5)}, free_choices=1
        ),
    }


def facts(context):
    mean = context.cell("1", "m = 5", "Mean")
    bias = replace(mean, measure="bias")
    return {
        "duration": context.rows("plan", measure="expected_duration").value.item(),
        "our_bias": context.replicates(bias).mean,
        "is_a_bias": supports(context.band(bias), mean),
        "sizes": [len(context.cells), len(context.simulated), len(context.studies)],
    }


def formulas():
    gradient, hessian = derivatives(lambda rate: loglik(rate, TIMES), [2.0])
    return [
        Formula("Eq. 3", "the score", score(2.0, TIMES), gradient[0]),
        Formula("Eq. 4", "the curvature", len(TIMES) / 4, hessian[0, 0], "The sign is wrong."),
    ]
