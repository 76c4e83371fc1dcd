import html
import re
import string
from pathlib import Path

import pandas as pd

from lifetest.report import markup
from shown import links, tables, words

AWKWARD = f"α\n\n {string.punctuation}"


def test_text_reads_the_same_but_holds_no_markup():
    for make, special in ((markup.text, string.punctuation), (markup.escape, "&<>\"'{}`")):
        assert html.unescape(make(AWKWARD)) == f"α {string.punctuation}"
        assert not set(re.sub(r"&#\d+;", "", make(AWKWARD))) & set(special)
    assert markup.escape(markup.escape(AWKWARD)) == markup.escape(AWKWARD)


def test_different_names_get_different_valid_anchors():
    anchors = {
        markup.anchor("sec", name) for name in ("a", "A", "a.b", "a_b", "a/b", "a-b", "α", 1)
    }
    assert len(anchors) == 8 and all(re.fullmatch("sec-[a-z0-9-]+", one) for one in anchors)


def test_a_frame_is_shortened_without_touching_printed_digits():
    frame = pd.DataFrame(
        {"name": list("aaaba"), "<x>": [1 / 3, 12.0, "0.1234560", "0.123450", -1.23456789e-9]}
    )
    assert tables(markup.frame_table(frame))[0] == [
        ["name", "<x>"],
        ["a", "0.333333"],
        ["", "12"],
        ["", "0.123456"],
        ["b", "0.123450"],
        ["a", "-1.23457e-09"],
    ]


def test_a_figure_is_described_by_its_captions_first_sentence():
    block = markup.figure_block(
        "f", Path("results/a.svg"), 'A "fit". More.', markup.links(CSV="a.csv")
    )
    assert html.unescape(re.search('fig-alt="([^"]*)"', block)[1]) == 'A "fit"'
    assert block.startswith("::: {#fig-f}\n") and 'A "fit". More.' in words(block)
    assert links(block) == {"a.svg", "a.csv"}
