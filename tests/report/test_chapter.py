import re

import pandas as pd

from lifetest.base.files import write_csv
from lifetest.report.chapter import chapter
from shown import close, curves, links, tables, words


def page(audit):
    return "\n\n".join(chapter(audit))


def test_it_opens_with_the_counts_and_has_no_empty_part(audit, figures):
    text = page(audit(*({"verdict": v} for v in ["agrees"] * 3 + ["differs"] + ["explained"] * 2)))
    assert words(text).startswith("Of 6 printed values: 3 ✓ agrees, 2 ◆ explained, 1 ✗ differs.")
    assert re.findall("^#.*", text, re.MULTILINE) == ["## The printed tables {#sec-smith-tables}"]
    assert not figures


def test_claims_and_formulas_show_their_own_outcomes(audit):
    claims = [{"claim": c, "holds": c == "a", "evidence": f"for {c}"} for c in "ab"]
    usual = {"subject": "score", "reference": 1.234567, "fault": "A sign."}
    formulas = [
        usual | {"place": "Eq. 1", "printed": 1.234567, "holds": True},
        usual | {"place": "Eq. 2", "printed": -1.234567, "holds": False},
    ]
    text = page(audit(claims=claims, formulas=formulas))
    assert tables(text)[1:] == [
        [
            ["Claim", "Outcome", "Evidence"],
            ["a", "✓ holds", "for a"],
            ["b", "✗ not in full", "for b"],
        ],
        [
            ["Place", "Formula", "Outcome", "As printed", "Reference", "Fault"],
            ["Eq. 1", "score", "✓ holds", "1.2346", "1.2346", ""],
            ["Eq. 2", "score", "✗ fails", "-1.2346", "1.2346", "A sign."],
        ],
    ]
    assert re.findall(r'class="(holds|fails)">(.)', text) == [("holds", "✓"), ("fails", "✗")] * 2
    assert {"audit/smith/claims.csv", "audit/smith/formulas.csv"} <= links(text)


def test_a_finding_shows_its_texts_its_flags_and_its_own_cells(audit):
    findings = [
        {"id": "smith/big", "changes_conclusion": True},
        {"id": "smith/old", "supported": False, "ours": "<b>x</b>"},
    ]
    cells = {}, {"verdict": "differs", "finding": "smith/big", "published": "7.0"}
    text = page(audit(*cells, findings=findings))
    _, big, old = text.partition("## The printed")[0].split("\n### ")
    assert (
        "Changes a conclusion Where the place Printed the printed We get the ours "
        "Evidence the evidence Conclusion the conclusion Reproduce ./run it The cell"
    ) in words(big)
    assert [row[:2] for row in tables(big)[0]] == [["Cell", "Printed"], ["1: r1; c", "7.0 ✗"]]
    assert 'class="finding major"' in big and "Caution" not in big
    assert 'class="finding"' in old and "Changes a conclusion" not in old and not tables(old)
    assert "Caution The evidence of this run does not support this text. Where" in words(old)
    assert "<b>" not in old
    (target,) = re.findall(r'href="(#[^"]+)"', text)
    assert f"{{{target}}}" in big


def test_each_table_has_its_caption_and_sources(audit):
    lost = {"scenario": "a", "method": "", "measure": "no_mle", "value": 3, "mcse": 1}
    lost |= {"family": "weibull", "distribution_function": "F(t) = G"}
    write_csv("results/studies/mine/summary.csv", pd.DataFrame([lost | {"replications": 90}]))
    cells = {"table": "text"}, {"table": "2", "study": "mine"}, {"table": "2"}
    opening, in_text, second = page(audit(*cells, tables={"2": "Small n."})).split("::: {#tbl-")
    assert "without an MLE: 3 in all" in words(opening) and "Weibull: F(t) = G." in words(opening)
    assert "Printed in the text." in words(in_text) and len(tables(in_text)[0]) == 2
    assert "The paper's Table 2. Small n." in words(second) and len(tables(second)[0]) == 3
    assert links(in_text) == {"audit/smith/cells.csv", "notebooks/audit/smith.html"}
    assert links(second) - links(in_text) == {
        "studies/mine/summary.csv",
        "notebooks/studies/mine.html",
    }


def test_residuals_allow_for_uniform_rounding_error(audit, figures):
    simulated = {"published": "92%", "recomputed": 93.5, "se": 0.4}
    text = page(audit({}, {"se": 0}, simulated, simulated | {"published": "94.000"}))
    distances = curves(figures[0].axes[0])["agrees"][1]
    assert distances == close([-1.5 / (0.4**2 + 1 / 12) ** 0.5, 0.5 / 0.4])
    assert "parts/audit-smith.svg" in links(text)
