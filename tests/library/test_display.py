import json

import numpy as np
import pytest

from lifetest import Design, LifetestError, Outcomes
from lifetest.base import limits
from lifetest.base.display import number, plain, span, text_table
from lifetest.base.typed_numbers import parse_integer, parse_number, round_share
from shown import words


def test_numbers_keep_six_digits_and_gaps_show_as_dashes():
    values = [1234.56789, -1.5e-7, 3, np.inf, np.nan, None, "n/a"]
    assert list(map(number, values)) == ["1234.57", "-1.5e-07", "3", "inf", "-", "-", "n/a"]
    assert (number(2 / 3, 2), span([0.25, np.inf])) == ("0.67", "0.25 to inf")


def test_a_table_aligns_names_left_and_numbers_right():
    assert text_table(["", "se", "upper"], [("sigma", 0.125, 7), ("mu", None, "")]).split("\n") == [
        "          se  upper",
        "sigma  0.125      7",
        "mu         -",
    ]


def test_plain_values_are_strict_json():
    value = {1: np.array([[1.5, np.nan]]), "b": (np.int64(2), np.True_, -np.inf, np.float32(0.5))}
    assert json.dumps(plain(value)) == '{"1": [[1.5, null]], "b": [2, true, null, 0.5]}'


def test_a_result_looks_the_same_at_a_prompt_and_in_a_notebook():
    result = Outcomes(Design(5, "max(X2, 3)"))
    assert repr(result) == str(result)
    assert "D(3) &lt; 2" in result._repr_html_()
    assert words(result._repr_html_()) == " ".join(str(result).split())


def test_numbers_as_people_type_them():
    typed = [" −3/8 ", "12.5%", "1/4%", "2e-3", "1_000", 7]
    assert list(map(parse_number, typed)) == [-0.375, 0.125, 0.0025, 0.002, 1000, 7]
    assert list(map(parse_integer, ["1e3", "12/4", 2**60 + 1])) == [1000, 3, 2**60 + 1]
    assert [round_share(share, 50) for share in (0.29, 0.289, 0.01, 0.009)] == [15, 14, 1, 0]
    for bad in ("1/0", "inf", "nan", "", "1,5", True):
        with pytest.raises(LifetestError, match="expected a number"):
            parse_number(bad)


def test_a_limit_itself_is_allowed():
    limits.check("rows", 1000, 1000)
    with pytest.raises(LifetestError, match="rows: 1,001 is over the limit of 1,000"):
        limits.check("rows", 1001, 1000)
