"""A printed formula against its reference."""

import math

import numpy as np
import pytest

from lifetest.checks import TIMES, Formula, derivatives
from shown import close


@pytest.mark.parametrize("reference", [-300, 0.002])
def test_a_formula_holds_to_one_part_in_ten_thousand(reference):
    errors = (-1.01e-4, -0.99e-4, 0, 0.99e-4, 1.01e-4, math.nan)
    holds = [Formula("Eq. 1", "a score", reference * (1 + e), reference).holds for e in errors]
    assert holds == [False, True, True, True, False, False]
    assert Formula("Eq. 1", "a score", 0, 0).holds


def test_numerical_derivatives():
    gradient, hessian = derivatives(lambda a, b: a**3 * math.log(b), [2, 5])
    assert gradient == close([12 * math.log(5), 8 / 5], rel=1e-9)
    assert hessian == close([[12 * math.log(5), 12 / 5], [12 / 5, -8 / 25]])


def test_the_times_for_trying_a_formula_are_an_ordered_sample_without_1():
    assert (np.diff(TIMES, prepend=0) > 0).all() and 1 not in TIMES
