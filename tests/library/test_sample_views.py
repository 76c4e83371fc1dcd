"""A sample as a frame, as text and in part; and a design's numbers at risk."""

import numpy as np
import pytest

from lifetest import Design, LifetestError, Sample, X


def test_a_frame_has_ends_and_groups_only_if_the_sample_does():
    assert Sample([3, 5], [True, False], [1, 4]).to_frame().to_dict("list") == {
        "time": [3, 5],
        "status": ["failed", "censored"],
        "count": [1, 4],
    }
    grouped = Sample([3, 5], group=["a", "b"]).to_frame()
    assert list(grouped.group) == ["a", "b"] and "end" not in grouped
    bounded = Sample([3, 5], end=[4, 5]).to_frame()
    assert bounded.end[0] == 4 and np.isnan(bounded.end[1]) and "group" not in bounded


def test_the_text_names_each_vague_kind_that_occurs():
    sample = Sample([0, 2, 3, 4], count=[2, 3, 4, 5], end=[1, 3, 3, np.inf])
    assert str(sample) == "14 units, 9 failures (2 left-censored, 3 interval-censored), 5 survivors"
    assert repr(sample.select([2, 3])) == "Sample(9 units, 4 failures, 5 survivors)"


def test_rows_without_units_neither_stop_the_test_nor_are_refused():
    sample = Sample([0, 2, 5, 5, 9], [True, False, True, False, True], [0, 3, 1, 4, 0])
    assert (sample.stop_time, sample.running, sample.survivors) == (5, 4, 7)
    assert list(sample.failure_times()) == [5]
    assert Sample([2, 5], end=[7, np.inf]).running == 0


def test_a_survivor_at_time_zero_is_a_unit_but_no_term_of_the_likelihood():
    sample = Sample([0, 0.5], [False, True])
    assert sample.units == 2 and [list(t.time[:, 0]) for t in sample.batch().terms] == [[0.5]]


def test_a_part_keeps_its_own_copy_of_the_notes():
    sample = Sample(np.array([90, 30], "m8[m]"))
    part = sample.select([1])
    part.notes.append("More.")
    assert list(part.time) == [0.5]
    assert part.notes == [*sample.notes, "More."] == ["Durations are read in hours.", "More."]


@pytest.mark.parametrize(
    ("settings", "at_risk"),
    [
        ({"units": 3}, [3, 2, 1, 0]),
        ({"removals": [2, 3]}, [7, 4, 0]),
        ({"removals": [2, 3], "scheme": "min(X2, 9)"}, [7, 4, 0]),
        ({"removals": [2, 3], "scheme": "max(X1, 9)"}, [7, 4, 0]),
        ({"removals": [2, 3], "scheme": "max(X2, 9)"}, [7, 4, 3, 2, 1, 0]),
        ({"removals": [2, 1], "scheme": "max(X2, 9)"}, [5, 2, 1, 0]),
        ({"removals": [2, 0], "scheme": "max(X2, 9)"}, [4, 1, 0]),
        ({"gammas": [2.5, 1], "scheme": "max(X2, 9)"}, [2.5, 1, 0]),
        ({"gammas": [2.5, 0.5], "scheme": "max(X2, 9)"}, [2.5, 0.5, 0]),
    ],
)
def test_the_number_at_risk_after_each_failure(settings, at_risk):
    design = Design(**settings)
    assert list(design.at_risk(np.arange(design.size + 1))) == at_risk


@pytest.mark.parametrize(
    ("gammas", "real"), [([4, 3, 1], True), ([3, 3, 1], False), ([4.5, 3], False), ([1, 2], False)]
)
def test_gammas_are_real_units_if_they_fall_by_whole_numbers(gammas, real):
    assert Design(gammas=gammas).withdraws_only == real


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"units": 6, "removals": [2, 3]}, "start with 7 units, not 6"),
        ({"units": 8, "removals": [2, 3]}, "start with 7 units, not 8"),
        ({"units": 5, "scheme": "min(max(X2, 3), 8)", "left_censor": 3}, "before every deadline"),
        ({"units": 5, "left_censor": -0.5}, "must be 0 or more"),
        ({"gammas": [2.5, 2], "scheme": "max(X2, 9)"}, "can run past failure 2"),
        ({"gammas": [2, 0]}, "gammas must be positive"),
        ({"gammas": [[2, 1]]}, "gammas must be positive"),
        ({"removals": []}, "removals must be whole"),
        ({"removals": [1, -1]}, "removals must be whole"),
        ({"removals": [1, 0.4]}, "removals must be whole"),
        ({"removals": [1, 0.6]}, "removals must be whole"),
        ({"removals": [1], "gammas": [2]}, "at most one of"),
        ({"units": 5, "scheme": 9, "records": True, "left_censor": 1}, "at most one of"),
    ],
)
def test_designs_just_outside_the_rules(settings, message):
    with pytest.raises(LifetestError, match=message):
        Design(**settings)


def test_another_scheme_leaves_the_design_as_it_was():
    design = Design(5, "X3")
    assert design.with_scheme(X(4)).content() == Design(5, "X4").content() != design.content()
    assert repr(design) == "Design(units=5, scheme='X3')"
