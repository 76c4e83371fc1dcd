"""The auditor's own test, on figures whose fate can be worked out by hand."""

import pandas as pd
import pytest

from lifetest.audit.published import Cell
from lifetest.audit.selftest import try_auditor
from shown import close


@pytest.fixture
def trials(made_up):
    """{size: (caught, planted)} for a fault. A cell is (fields, (low, high, se), figures)."""

    def run(fault, *cells, late=(), bias=()):
        context, records = made_up(*(fields for fields, _, _ in cells)), []
        for index, (cell, (_, _, figures)) in enumerate(zip(context.cells, cells, strict=True)):
            _, label, key, _ = context.simulations.locate(cell)
            own = {"correct": figures, "late": late[index] if late else []}
            records.append({"key": [label, *key[:3], cell.measure], **own})
            records.append({"key": [label, *key[:3], "bias"], "correct": bias})
        verdicts = pd.DataFrame([limits for _, limits, _ in cells], columns=["low", "high", "se"])
        calculated = pd.DataFrame([{"low": 0, "high": 0, "se": 1}])
        verdicts = pd.concat([calculated, verdicts]).assign(verdict="agrees")
        context.cells.insert(0, Cell("text", "r", "c", "0"))
        table = try_auditor(context, verdicts, {"smith": records})
        assert set(table.paper) == {"smith"}
        return {r.size: (r.caught, r.planted) for r in table[table.fault == fault].itertuples()}

    return run


def test_a_correct_paper_is_accused_if_any_figure_as_printed_is_out(trials):
    mean = {"published": "10.0"}, (7.48, 12.52, 1), [10, 12.54, 7.46, 12.56, 7.44, 10, 13]
    share = (
        {"published": "90%", "measure": "coverage"},
        (85, 95, 2),
        [0.85, 0.95, *[0.9] * 3, 0.96, 0],
    )
    assert trials("none", mean, share) == {"": (4, 7)}


def test_shifts_go_both_ways_and_spare_constant_figures(trials):
    mean = {"published": "10.0"}, (9.25, 11.95, 0.3), [10, 10, 10]
    constant = {"published": "0.2", "measure": "failure_share"}, (0.15, 0.25, 0), [0.2] * 3
    assert trials("shift", mean, constant) == {
        str(size): (3 * (size >= 3) + 3 * (size >= 7), 6) for size in range(1, 11)
    }


@pytest.mark.parametrize("sign", [1, -1])
def test_one_of_the_last_three_digits_is_replaced(trials, sign):
    """Of the 27 misprints of 7.222: those of the last digit, and tens of ±1, are within 2 SE."""
    limits = sorted(sign * value for value in (7.207, 7.257))
    found = trials(
        "wrong digit", ({"published": "7.222"}, (*limits, 0.0099), [sign * 7.222] * 27_000)
    )
    assert list(found) == ["0 to 2 SE", "2 to 4 SE", "4 to 6 SE", "6 to 10 SE", "over 10 SE"]
    caught, planted = zip(*found.values(), strict=True)
    assert planted == close([11_000, 3000, 2000, 2000, 9000], abs=250)
    assert caught == close([0, 1000, *planted[2:]], abs=120)


def test_swaps_are_between_like_cells_and_caught_at_either(trials):
    first = {"published": "10"}, (5, 15, 1), [10, 10, 10, 10, 8]
    other_measure = {"published": "5", "measure": "sd"}, (0, 9, 1), [5] * 5
    second = {"published": "10", "scenario": "2"}, (9, 30, 50), [11, 12, 14, 20, 9]
    assert trials("swapped cells", first, other_measure, second) == {
        "0 to 2 SE": (1, 2),
        "2 to 4 SE": (0, 1),
        "4 to 6 SE": (0, 1),
        "over 10 SE": (1, 1),
    }
    elsewhere = second[0] | {"table": "2"}, *second[1:]
    assert trials("swapped cells", first, elsewhere) == {}


def test_a_late_deadline_is_caught_by_any_cell_of_its_scenario(trials):
    cells = (
        ({"published": "10"}, (8, 12, 1), [10]),
        ({"published": "90%", "measure": "coverage"}, (85, 95, 2), [0.9]),
        ({"published": "10", "scenario": "2"}, (8, 12, 1), [10]),
    )
    late = [[10, 10, 10, 13, 13], [0.9, 0.9, 0.8, 0.9, 0.8], [10, 10, 10, 10, 14]]
    assert trials("wrong stopping time", *cells, late=late) == {
        "1% late": (0, 2),
        "2% late": (0, 2),
        "5% late": (1, 2),
        "10% late": (1, 2),
        "20% late": (2, 2),
    }
    assert trials("wrong stopping time", *cells) == {}


def test_a_squared_bias_in_place_of_an_mse(trials):
    mse = {"published": "17", "measure": "mse"}, (12, 22, 2), [17, 17, 17]
    assert trials("squared bias for an MSE", mse, bias=[-4, 3, 0]) == {
        "0 to 2 SE": (0, 1),
        "4 to 6 SE": (1, 1),
        "6 to 10 SE": (1, 1),
    }
