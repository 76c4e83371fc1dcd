"""From replicates to measures, and from measures to tables for reading."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lifetest.simulation.measures import measures
from lifetest.simulation.series import Key, Series, interval_series
from lifetest.simulation.summary import trouble, wide_tables, with_error
from lifetest.simulation.tally import Tally
from shown import close

KEY = Key("mle", "mu", "wald", "coverage")
VALUES = np.random.default_rng(0).gamma(2, 3, 41) - 2


def tally_of(*blocks, truth=0):
    tally = Tally()
    for number, values in enumerate(blocks):
        tally.add(number, Series(KEY, values, truth), with_histogram=True)
    return tally


@pytest.mark.parametrize("values", [np.sort(VALUES), VALUES > 5], ids=["numbers", "flags"])
def test_unequal_blocks_give_the_moments_of_the_whole(values):
    found = tally_of(*np.split(values, [1, 12, 30])).moments()
    assert [found.count, found.mean, found.variance] == close(
        [41, values.mean(), values.var(ddof=1)]
    )
    central = stats.moment(values.astype(float), [2, 3, 4])
    assert [found.second, found.third, found.fourth] == close(central)


def test_measures_and_their_errors_leave_out_what_is_not_finite():
    tally = tally_of(np.append(VALUES, [np.nan, np.inf]), np.array([np.nan]), truth=7)
    found, squares = measures("error", tally), (VALUES - VALUES.mean()) ** 2
    assert found["mean"] == close([7 + VALUES.mean(), stats.sem(VALUES)])
    assert found["bias"] == close([VALUES.mean(), stats.sem(VALUES)])
    assert found["mse"] == close([np.mean(VALUES**2), stats.sem(VALUES**2)])
    sd = VALUES.std(ddof=1)
    assert found["sd"] == close([sd, stats.sem(squares, ddof=0) / (2 * sd)])
    assert measures("prediction_error", tally) == {"bias": found["bias"], "mspe": found["mse"]}
    assert measures("length", tally) == {"length": found["bias"]}
    flags = VALUES > 5
    assert measures("no_mle", tally_of(flags))["no_mle"] == close(
        [sum(flags), 41 * stats.sem(flags)]
    )
    assert np.isnan(measures("length", tally_of(VALUES[:1]))["length"][1])


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
def test_a_stored_histogram_keeps_every_value_to_one_percent(scale):
    merged = Tally()
    for half in np.split(VALUES * scale, [20]):
        merged.merge(json.loads(json.dumps(tally_of(half).to_dict())))
    values, counts = merged.distribution()
    kept = np.sort(np.repeat(values, counts.astype(int))) / scale
    assert kept == close(np.sort(VALUES), rel=0.008)


def test_intervals_that_are_missing_or_unbounded():
    low, high = np.array([[2, 3], [1, 2], [3, 4], [0, np.inf], [np.nan, 3], [np.nan, np.nan]]).T
    found = {s.key.measure: s.values for s in interval_series(KEY, low, high, 2, np.arange(6) < 5)}
    assert found["coverage"] == close([1, 1, 0, 1, np.nan, np.nan], nan_ok=True)
    assert list(found["length"][:4]) == [1, 1, 1, np.inf]
    assert [list(np.flatnonzero(found[name])) for name in ("unbounded", "no_interval")] == [
        [3],
        [4],
    ]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.951234, 0.00218, "0.9512 ± 0.0022"),
        (-12.345, 1.26, "-12.3 ± 1.3"),
        (123456.7, 23456.7, "123457 ± 23457"),
        (1234567.0, 234567.0, "1.23e+06 ± 2e+05"),
        (1.234e-7, 2.1e-8, "0.000000123 ± 0.000000021"),
        (1.234e-7, 2.1e-9, "1.23e-07 ± 2e-09"),
        (2.5, np.inf, "2.5 ± inf"),
        (1234.5678, 1e-10, "1234.6"),
        (0, 0, "0"),
        (2.5, np.nan, "2.5"),
        (np.inf, 0, "inf"),
        (np.nan, 1, "-"),
    ],
)
def test_a_value_is_shown_to_the_second_digit_of_its_error(value, error, text):
    assert with_error(value, error) == text


def summary_of(*rows):
    columns = ["scenario", "method", "parameter", "interval", "measure", "value"]
    return pd.DataFrame(rows, columns=columns).assign(mcse=0.0, replications=5000)


def test_wide_tables_put_each_value_under_its_heading():
    summary = summary_of(
        ("b", "", "", "", "duration", 1),
        ("b", "", "p=1", "", "future_time", 9),
        ("b", "mle", "", "", "no_mle", 9),
        ("b", "mle", "mu", "", "bias", 2),
        ("b", "mle", "mu", "", "sd", 3),
        ("b", "", "mu", "wald", "coverage", 4),
        ("b", "", "mu", "exact", "coverage", 5),
        ("a", "", "mu", "wald", "coverage", 6),
    )
    assert [(title, [list(t), *t.to_numpy().tolist()]) for title, t in wide_tables(summary)] == [
        ("tests", [["scenario", "duration"], ["b", "1"]]),
        (
            "estimates",
            [["scenario", "method", "parameter", "bias", "sd"], ["b", "mle", "mu", "2", "3"]],
        ),
        (
            "coverage",
            [
                ["scenario", "parameter", "wald", "exact"],
                ["b", "mu", "4", "5"],
                ["a", "mu", "6", ""],
            ],
        ),
    ]


def test_every_kind_of_lost_replicate_gets_a_sentence():
    rows = [
        ("a", "em", "", "", "not_converged", 0),
        ("a", "em", "mu", "", "bias", 3),
        ("a", "mle", "", "", "no_mle", 1),
        ("b", "mle", "", "", "no_mle", 1200),
        ("a", "", "p=1", "", "too_few_survivors", 1),
    ]
    assert trouble(summary_of(*rows)) == [
        "Replicates without an MLE (mle): 1,201 in all; most in 'b', 1,200 in 5,000 replicates.",
        "Replicates with too few survivors: 1 in all; most in 'a', 1 in 5,000 replicates.",
    ]
    assert trouble(summary_of(*rows[:2])) == ["Replicates without an MLE: 0."]
    assert trouble(summary_of(rows[1])) == []
