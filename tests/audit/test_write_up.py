"""From verdicts to findings, claims and readings."""

import pandas as pd
import pytest

from lifetest import LifetestError
from lifetest.audit.findings import write_up
from lifetest.audit.formula import Formula
from lifetest.audit.paper_file import PaperFile
from lifetest.base.config_files import validate

VERDICTS = pd.DataFrame(
    [
        ("1", "a", "SD", "agrees", "", "", 1234.5678),
        ("1", "b", "SD", "differs", "", "x; y", -0.012345),
        ("1", "b", "MSE", "explained", "x", "x", 0),
        ("2", "b", "MSE", "explained", "y", "x; y", 0),
        ("2", "c", "SD", "differs", "", "", 0),
    ],
    columns=["table", "row", "column", "verdict", "alternative", "tried", "recomputed"],
).assign(finding="")
FORMULAS = [Formula("Eq. 1", "right", 2, 2), Formula("Eq. 2", "wrong", 2, 3)]


def finding(name, *cells, **fields):
    texts = dict.fromkeys(["title", "place", "printed", "ours", "evidence", "conclusion"], "x")
    return {"id": name, "cells": list(cells), "requires": "true", **texts, **fields}


def written(strict=True, **content):
    file = validate(content, PaperFile)
    verdicts, notes = write_up("smith", file, VERDICTS, {"gap": 3}, FORMULAS, strict=strict)
    return [name.removeprefix("smith/") for name in verdicts.finding], notes


def test_a_cell_goes_to_the_first_finding_that_matches_it_in_every_respect():
    findings = [
        finding("none"),
        finding("one", {"table": "1", "column": "M*"}, {"row": "c"}, changes_conclusion=True),
        finding("rest", {}),
    ]
    taken, notes = written(findings=findings)
    assert taken == ["", "rest", "one", "rest", "one"]
    fields = "count", "explained", "differs", "changes_conclusion"
    assert [[one[name] for name in fields] for one in notes["findings"]] == [
        [0, 0, 0, False],
        [2, 1, 1, True],
        [2, 1, 1, False],
    ]
    assert notes["findings"][1]["command"] == "./run results/findings/smith/one.txt"


def test_cells_that_no_finding_takes_are_marked_as_not_assessed():
    taken, notes = written(findings=[finding("y", {"alternative": "y"})])
    assert taken == ["", "unexamined", "unexamined", "y", "unexamined"]
    rest = notes["findings"][-1]
    assert (rest["count"], rest["explained"], rest["differs"]) == (3, 1, 2)
    assert (rest["place"], rest["conclusion"]) == ("Table 1, 2", "Not assessed.")
    assert rest["evidence"] == "Explained by x: 1. Tried: the method as stated; x; y."
    assert rest["supported"] and not rest["changes_conclusion"]
    assert (notes["title"], written(title="Smith")[1]["title"]) == ("smith", "Smith")


def test_claims_and_readings_follow_the_evidence():
    expressions = ["gap > 2", "gap > 3", "failing == ['Eq. 2']"]
    claims = [{"claim": "c", "holds": one, "evidence": "{{ gap }}"} for one in expressions]
    texts = {"ambiguity": "Which?", "reading": "r", "evidence": "e"}
    readings = [texts | {"requires": expressions[:count]} for count in (1, 3)]
    notes = written(strict=False, claims=claims, readings=readings)[1]
    assert [(c["holds"], c["evidence"]) for c in notes["claims"]] == [
        (True, "3"),
        (False, "3"),
        (True, "3"),
    ]
    assert [reading["supported"] for reading in notes["readings"]] == [True, False]
    assert [formula["holds"] for formula in notes["formulas"]] == [True, False]
    with pytest.raises(LifetestError, match=r"'Which\?' requires gap > 3$"):
        written(readings=readings)


def test_texts_quote_our_numbers():
    large, small = (f"cell('1', '{row}', 'SD').recomputed" for row in "ab")
    parts = f"{large} | f", f"{large} | f(1)", f"{small} | g", f"{small} | pct"
    notes = written(findings=[finding("a", ours=" ".join(f"{{{{ {part} }}}}" for part in parts))])[
        1
    ]
    assert notes["findings"][0]["ours"] == "1,234.568 1,234.6 −0.0123 -1.2%"
