"""How the papers' intervals and calibrated ones cover when failures are few."""

from typing import Any

from lifetest.checks import Context

STUDY = "few-failures"
QUANTITIES = {"shape": "shape", "life": "B10", "reliability": "R(0.5)"}


def few_failure_facts(context: Context) -> dict[str, Any]:
    """Give each interval's range of coverage for each quantity, since they behave differently."""
    facts: dict[str, Any] = {"designs": len(context.studies[STUDY].scenarios)}
    for name, parameter in QUANTITIES.items():
        rows = context.rows(STUDY, measure="coverage", parameter=parameter)
        facts[name] = {
            interval.replace("-", "_"): {"low": own.value.min(), "high": own.value.max()}
            for interval, own in rows.groupby("interval")
        }
    return facts
