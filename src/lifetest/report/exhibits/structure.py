"""Cramer's Figure 1 and Tables 2 to 5 in full, derived from the scheme expressions."""

from collections.abc import Iterator

import pandas as pd

from lifetest.audit import symbols
from lifetest.model.sample import Sample
from lifetest.plots.plans import decision_tree
from lifetest.report.exhibits import Exhibit


def exhibits(locomotive: Sample, seed: int) -> Iterator[Exhibit]:
    schemes = {title: symbols.symbolic(name) for name, title in symbols.TITLES.items()}
    steps = [
        (
            row["Failure rule"],
            f"Observe failures 1 to {row['Last observation']}, where {row['Counter rule']}",
        )
        for row in symbols.scenarios(symbols.symbolic("unified_type2"))
    ]
    caption = "The paper's Figure 1: the decision tree of unified Type-II hybrid censoring."
    yield Exhibit("figure-1", caption, decision_tree(steps))
    rows = [
        (title, symbols.infix(s, True), symbols.duration_form(s)) for title, s in schemes.items()
    ]
    table = pd.DataFrame(rows, columns=["scheme", "failures", "duration"])
    yield Exhibit("table-2", "Table 2 regenerated, with GC2018 added.", table)
    for thresholds in (1, 2, 3):
        table = pd.DataFrame(
            {"scheme": title, **symbols.module_row(scheme, thresholds)}
            for title, scheme in schemes.items()
            if max(len(scheme.deadlines), 1) == thresholds
        )
        caption = f"Table {thresholds + 2} regenerated in full."
        yield Exhibit(f"table-{thresholds + 2}", caption, table)
