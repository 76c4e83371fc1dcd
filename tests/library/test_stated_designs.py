"""Data together with what the user says about the test behind them."""

import pytest

FIT = "--family=exponential", "--no-goodness"
LEFT = "time,status\n1,left\n1,left\n2,failed\n3,failed\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1 2 4", "--recensor", "--recensor needs --scheme"),
        ("1 2 4", "--records", "--records needs --scheme"),
        ("1 2 4", "--records --scheme=5", "--records needs --units"),
        ("1 2 4", "--units=2", "hold 3 units, not 2"),
        ("1 2 4", "--units=2 --scheme=5", "hold 3 units, more than 2"),
        ("1 2 4 5+", "--units=5 --scheme=5", "hold 4 units and not 5"),
        ("1 2 4 6", "--units=9 --scheme=X1", "stops at 1, but 3 failures come later"),
        ("1 2 4", "--units=9 --scheme=max(X4,2)", "until failure 4, but the data hold only 3"),
        ("1 2 4", "--units=9 --scheme=5 --left-censor=2", "2 failures are timed before"),
        ("1 2 4 3+", "--scheme=5", "survivors leave at 3"),
        ("1 2 4 6+", "--scheme=5", "survivors are listed at 6"),
        ("1 1+ 1+ 2", "--removals=1,1", "survivors leave at 1"),
        (LEFT, "--units=9 --scheme=5 --left-censor=1.5", "must share one time"),
        (LEFT, "--units=9 --scheme=5 --left-censor=0.5", "must share one time"),
        ("start,end\n1,2\n2,3\n", "--scheme=5", "the data hold intervals"),
    ],
)
def test_contradictions_are_refused(cli, write, text, options, message):
    assert message in cli.error("fit", write(text), *FIT, *options.split())


@pytest.mark.parametrize(
    ("text", "options", "counts", "note"),
    [
        ("1 2 4", "--units=3", (3, 3), None),
        ("1 2 4", "--scheme=5", (3, 3), "the 3 units listed are taken as all"),
        ("1 2 4 5+", "--scheme=5", (4, 3), None),
        ("1 2 4 5.0000000001+", "--scheme=5", (4, 3), None),
        ("1 2 4 4.9999999999+", "--scheme=5", (4, 3), None),
        ("1 2 5.0000000001", "--units=4 --scheme=5", (4, 3), None),
        ("1 2 4 6 7+", "--scheme=1.5 --recensor", (5, 1), "Recensored at 1.5: 3 later"),
        ("1 1+ 2 2+", "--removals=1,1", (4, 2), None),
        (LEFT, "--units=9 --scheme=X2", (9, 4), None),
        (LEFT, "--units=4 --scheme=X3", (4, 4), None),
        ("time,group\n1,a\n2,b\n4,b\n", "", (3, 3), "The 2 groups are pooled"),
        ("time,group\n1,a\n2,a\n4,a\n", "", (3, 3), None),
    ],
)
def test_what_is_filled_in_is_noted(cli, write, text, options, counts, note):
    found = cli.json("fit", write(text), *FIT, *options.split())
    assert (found["units"], found["failures"]) == counts
    notes = [n for n in found["notes"] if any(w in n for w in ("--units", "Recensored", "pooled"))]
    assert [note in one for one in notes] == ([True] if note else [])
