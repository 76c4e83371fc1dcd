"""The main text, from a made-up paper's folder to its page."""

import re
from pathlib import Path

import pytest

from lifetest import LifetestError, write_report
from lifetest.plots.censoring import hybrid_plot
from lifetest.report import overview
from shown import words

STUDY = {"kind": "estimation", "family": "exponential", "truth": {"theta": 10}, "units": 20}
STUDY |= {"scheme": "X8", "paper_replications": 100, "replications": 1000, "title": "Means"}
FILE = {
    "summary": {
        "aim": "To try.",
        "holds": "It is {{ 1 + 1 }}.",
        "instead": "That.",
        "shows": ["main"],
    },
    "claims": [{"claim": c, "holds": c, "evidence": "So."} for c in ("true", "false")],
    "questions": [{"question": "Why?", "answer": "Because.", "requires": "false"}],
}
CELLS = "table,row,column,published,measure\n1,r,c,10.1,mean\n"


@pytest.fixture
def figures():
    """Here they are really drawn."""


def test_a_summary_gives_the_paper_a_main_text(folder):
    paper = folder(published_csv=CELLS, studies__main_yaml=STUDY, paper_yaml=FILE)
    page = Path(write_report(paper, "page.html")).read_text(encoding="utf-8")
    text = words(page)
    for expected in (
        "Aim To try. True values θ = 10 Designs Means:",
        "Measures Mean Replications 100 (ours: 1,000)",
        "What holds It is 2. Of 1 printed values",
        "1 hold. These, in our words, are the rest: false Not in full. So.",
        "Means. A dot for each scenario",
        "What to use. That. See Figure 1",
        "Why? The evidence of this run does not support this text. Because.",
    ):
        assert expected in text
    assert all(f'id="{target}"' in page for target in re.findall(r'href="#([^"]+)"', page))


def test_an_unknown_exhibit_is_named(folder):
    file = {"summary": FILE["summary"] | {"shows": ["mian"]}}
    paper = folder(published_csv=CELLS, studies__main_yaml=STUDY, paper_yaml=file)
    with pytest.raises(LifetestError, match=r"'mian'.*'main'"):
        write_report(paper, "page.html")


def test_the_abstract_and_first_screen_count_weak_agreements_and_patterns(audit):
    findings = [{"id": "a/x", "title": "The plan is poor", "changes_conclusion": True}]
    cells = {"weak": True}, {"weak": False}, {"verdict": "differs", "weak": False}
    patterns = [{"verdict": "differs"}, {"verdict": "agrees"}]
    audits = [audit(*cells, paper="a", findings=findings, patterns=patterns), audit(paper="b")]
    assert words(overview.abstract(audits)) == (
        "Of 4 values, 3 agree (1 of them weakly), 0 fit another calculation than the "
        "stated one, and 1 differ. Our findings change 1 of the papers' conclusions."
    )
    assert "(1 agree weakly) patterns: 1 differ" in words("".join(overview.first_screen(audits, 1)))


def test_the_picture_stops_each_test_by_its_rule():
    seen = [(len(a.lines[0].get_xdata()), a.lines[1].get_xdata()[0]) for a in hybrid_plot().axes]
    assert seen == [(4, 0.68), (2, 1), (5, 1), (4, 1.4)]
