"""Reruns of a published study at its own size, as stand-ins for a paper, to test the auditor."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from lifetest.model.design import Design
from lifetest.simulation.kinds import kind_module
from lifetest.simulation.measures import DERIVED, measures
from lifetest.simulation.scenario import Scenario
from lifetest.simulation.series import COUNTS
from lifetest.simulation.study import Study
from lifetest.simulation.tally import Tally

DEADLINE_ERRORS = (0.01, 0.02, 0.05, 0.1, 0.2)


def synthetic_figures(study: Study, trials: int) -> list[dict[str, Any]]:
    """Every measure of every scenario: once for each correct trial, and once for each size of
    error in the deadline. No stream is shared with the study itself, or between trials."""
    records = []
    for scenario in study.scenarios:
        first = 1 + len(DEADLINE_ERRORS)
        correct = [_figures(study, scenario, first + trial) for trial in range(trials)]
        timed = any(design.staircase.deadlines for design, _ in scenario.groups)
        late = [
            _figures(study, _later(scenario, 1 + error), 1 + index)
            for index, error in enumerate(DEADLINE_ERRORS if timed else ())
        ]
        records += [
            {
                "key": [scenario.label, *key],
                "correct": [figures[key] for figures in correct],
                "late": [figures[key] for figures in late],
            }
            for key in correct[0]
        ]
    return records


def _figures(study: Study, scenario: Scenario, purpose: int) -> dict[tuple[str, ...], float]:
    total, size = study.file.paper_replications or 0, scenario.block_size
    tallies: dict[Any, Tally] = defaultdict(Tally)
    for block, start in enumerate(range(0, total, size)):
        rng = scenario.stream(study.seed, block, purpose)
        for series in kind_module(scenario.kind).replicate(scenario, rng, min(size, total - start)):
            if series.key.measure not in COUNTS:
                tallies[series.key].add(block, series)
    return {
        (*key[:3], measure): float(value)
        for key, tally in tallies.items()
        for measure, (value, _) in measures(key.measure, tally, DERIVED).items()
    }


def _later(scenario: Scenario, factor: float) -> Scenario:
    def stretched(design: Design) -> Design:
        return design.with_scheme(design.scheme.stretched(factor))

    return replace(scenario, groups=[(stretched(design), m) for design, m in scenario.groups])
