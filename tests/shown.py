"""What a reader sees: the text and tables of the report's markup, and the data in a figure."""

import html
import re

import numpy as np
import pytest


def words(markup):
    return " ".join(html.unescape(re.sub(r"</?[a-z][^<>]*>", " ", markup)).split())


def tables(markup):
    """Each HTML table, as rows of texts."""
    return [
        [
            [words(cell) for cell in re.findall(r"<t[dh][ >].*?</t[dh]>", row)]
            for row in re.findall(r"<tr[ >].*?</tr>", table)
        ]
        for table in re.findall(r"<table.*?</table>", markup, re.DOTALL)
    ]


def links(markup):
    """The files that Markdown links and images point to, relative to results/."""
    return set(re.findall(r"\]\(\.\./(?:results/)?([^)]+)\)", markup))


def printed_rows(text):
    """A plain-text table's cells, by the first in each line."""
    rows = (re.split(r"\s{2,}", line.strip()) for line in text.splitlines())
    return {first: rest for first, *rest in rows if rest}


def numbers(text):
    return [float(n) for n in re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", str(text))]


def curves(axes):
    """The x and y of each line, by its label."""
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def legend(figure_or_axes):
    box = getattr(figure_or_axes, "legends", None) or [figure_or_axes.get_legend()]
    return [text.get_text() for text in box[0].get_texts()]


def assert_framed(axes, x=(), y=(), fill=0.4):
    """The values lie within the axes, and take up at least this share of them."""
    for values, limits, axis in (
        (x, axes.get_xlim(), axes.xaxis),
        (y, axes.get_ylim(), axes.yaxis),
    ):
        if np.size(values):
            scale = axis.get_transform().transform
            low, high = sorted(scale(np.array(limits, float)))
            placed = scale(np.ravel(values).astype(float))
            assert low <= placed.min() and placed.max() <= high
            assert np.ptp(placed) >= fill * (high - low)


def close(expected, rel=1e-5, **options):
    """`pytest.approx` for nested sequences too."""
    return pytest.approx(np.asarray(expected, float), rel=rel, **options)
