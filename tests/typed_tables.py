"""Small tables typed on one line, with " / " between their rows."""

import pytest

from lifetest import LifetestError
from lifetest.reading.assemble import sample_of
from lifetest.reading.options import ReadOptions
from lifetest.reading.text import text_table


def sample_in(text, **options):
    chosen = ReadOptions.of(options)
    return sample_of(text_table(text.replace(" / ", "\n") + "\n", chosen), chosen)


def lives(sample):
    """As in "F1 S2x3 I4-5": each row's kind (failed, survivor, left, interval), time and count."""
    rows = zip(sample.kind, sample.time, sample.end, sample.count, strict=True)
    return " ".join(
        f"{'FSLI'[kind]}{time:g}" + f"-{end:g}" * int(kind == 3) + f"x{n:g}" * int(n != 1)
        for kind, time, end, n in rows
        if n
    )


def refusal(text, **options):
    with pytest.raises(LifetestError) as caught:
        sample_in(text, **options)
    return str(caught.value)


def offered(text, **options):
    """The options of each choice that the refusal offers, without its condition."""
    return [line.strip().partition("  if ")[0] for line in refusal(text, **options).split("\n")[1:]]
