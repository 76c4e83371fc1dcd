"""What a column's cells and its name count as evidence for, on both sides of each line."""

import pytest

from lifetest import LifetestError
from lifetest.reading.column import Column, find, listed
from lifetest.reading.names import Name
from lifetest.reading.numbers import decimal_mark
from lifetest.reading.options import ReadOptions
from lifetest.reading.table import Table


def columns(header, *cells):
    table = Table(header, [one.split(",") for one in cells], [])
    return Column.all_of(table, ReadOptions.of({}))


def counting(last):
    return ",".join(map(str, range(last, 0, -1)))


@pytest.mark.parametrize(
    ("quality", "has", "lacks"),
    [
        ("numeric", ["1,a", "1,,,", "inf,∞"], ["1,a,b", ",", "1:30,2:10", "20240301"]),
        ("durations", ["1:30,a", "2d 3h"], ["1:30,a,b", "90"]),
        ("times_of_day", ["23:59,,0:10"], ["24:00,0:10", "2h,0:10", "5"]),
        ("dates", ["2024-03-01,a", "20240301,19991231.0"], ["20240301,20241301", "1999,2004", ","]),
        ("like_years", ["1999,2004.0"], ["1999,2104", ","]),
        ("whole", ["0,3,", "7"], ["-1,3", "2,2.5", "a", "inf"]),
        (
            "numbering",
            ["4,5", "0,1,2", counting(9)],
            ["1", "1,3", "1,2,2", "1,3,2", counting(8), "0.5,1.5"],
        ),
        ("setting", ["5,5,5", "5,5,5,6,6,6,6"], ["5,5", "5,5,5,6,6", "a,a,a"]),
        ("codes", [counting(50), "a,"], [counting(51), counting(50) + ",a", ","]),
        ("flags", ["Yes,n", "1,0,", "1,true,t,y,yes,0,false,f,no,n"], ["1,2", ","]),
        ("small_codes", ["-1,9,0"], ["-2,1", "10,1", "0.5", ","]),
        ("status_words", ["Failed,S,"], ["failed,worn", ","]),
    ],
)
def test_what_cells_show(quality, has, lacks):
    found = [cells for cells in has + lacks if getattr(columns(["v"], cells)[0], quality)]
    assert found == has


@pytest.mark.parametrize(
    ("name", "cells", "survived"),
    [
        ("failed", "1,0,", [False, True, False]),
        ("censored", "yes,no,", [True, False, False]),
        ("v", "1,0", [False, False]),
        ("remark", "did not fail,left censored,Run-out", [True, False, True]),
    ],
)
def test_which_rows_a_column_calls_survivors(name, cells, survived):
    assert list(columns([name], cells)[0].says_survived) == survived


def test_columns_without_a_usable_name_go_by_their_number():
    found = columns(["Life (h)", "", "None", "v", "v", "life"], *"123456")
    assert [column.handle for column in found] == ["Life (h)", "2", "3", "4", "5", "life"]
    assert [listed(found[:count]) for count in (1, 2, 3)] == [
        "'Life (h)'",
        "'Life (h)' and number 2",
        "'Life (h)', number 2 and number 3",
    ]
    assert [find(found, wanted).index for wanted in ("life", "Life (h)", "1", "6")] == [5, 0, 0, 5]
    for wanted in ("v", "LIFE", "0", "7"):
        with pytest.raises(LifetestError, match="unknown column"):
            find(found, wanted)


@pytest.mark.parametrize(
    ("quality", "has", "lacks"),
    [
        ("timed", "Wear (h);kcycles;t mm:ss;Wear [days];age", "wear;h"),
        ("vague_time", "age;t;oven hours", "hours;time;wear"),
        ("about_censoring", "runout;was censored", "failed;code"),
        ("about_outcome", "code;failure mode", "mode2;wear"),
        ("measured", "weight (kg);freq hz", "count (pcs);weight"),
        ("counts_units", "qty;number of units;# in state", "n;number of cracks;count (kg);units"),
        ("perhaps_count", "N;weight", "weight (kg);count"),
        ("counts_something", "lot size;shipped;n;number of cracks;count", "size;number of hours"),
        ("perhaps_bound", "upper;censoring time;limit;max load time", "max load;censored;time"),
        ("truncation", "tl;entry age;trunc", "trunk;total"),
        ("logarithm", "log10 N;ln(t);log time", "logbook;log;lnx"),
        ("identifies_units", "Serial no;id", "no;lot id"),
        ("something_else", "lot;wear (mm)", "lot size;unit status;wear (h);wear;lower"),
        ("known", "lower bound;start date;tl;group;last inspected;tested", "lower oven;wear"),
    ],
)
def test_what_names_suggest(quality, has, lacks):
    names = f"{has};{lacks}".split(";")
    assert [name for name in names if getattr(Name(name), quality)] == has.split(";")


@pytest.mark.parametrize(
    ("quality", "expected"),
    [
        (
            "time_rank",
            {"time": 3, "cycles to failure": 3, "hours": 2, "t": 2, "oven hours": 1, "failure": 0},
        ),
        ("status_rank", {"status": 3, "event": 2, "unit status": 1, "mode": 0}),
        (
            "true_means_failed",
            {"event": True, "runout": False, "status (0 = failed)": None, "c": None},
        ),
        (
            "tally",
            {
                "no. failed": "failed",
                "right censored": "withdrawn",
                "passed": "surviving",
                "units tested": "inspected",
                "failure no": None,
                "failed (kg)": None,
                "failed seals": None,
                "count": None,
            },
        ),
        (
            "outcome_list",
            {"censoring times": "censored", "failure times": "failed", "left censored": ""},
        ),
        (
            "side",
            {
                "hoursU": ("end", {"hours"}),
                "from day": ("start", {"day"}),
                "hours": None,
                "end state": None,
            },
        ),
    ],
)
def test_how_names_rank(quality, expected):
    assert {name: getattr(Name(name), quality) for name in expected} == expected


@pytest.mark.parametrize(
    ("cells", "delimiter", "mark", "noted"),
    [
        ("1.234 5,6", ",", ",", False),
        ("1.234.567", ",", ",", False),
        ("1,234,567", ";", ".", False),
        ("1,234 0.125", ";", ".", False),
        (".125", ";", ".", False),
        ("12 7", ";", ".", False),
        ("1,234", ",", ".", True),
        ("1,234", ";", ",", True),
        ("1.234", "|", ".", False),
        ("1.234 230", "\t", ".", False),
        ("1.050 0", ",", ".", False),
        ("1.050/230", ",", ".", False),
    ],
)
def test_the_decimal_mark(cells, delimiter, mark, noted):
    found, note = decimal_mark([column.split() for column in cells.split("/")], delimiter)
    assert (found, bool(note)) == (mark, noted)


@pytest.mark.parametrize(
    ("cells", "delimiter", "example"),
    [
        ("1.234 2.345", ";", "1.234"),
        ("1,234", "|", "1,234"),
        ("1,234", "\t", "1,234"),
        ("1.234", "xlsx", "1.234"),
        ("1.050 230", ",", "1.050"),
        ("1.234 5,678", ",", "5,678"),
        ("1.234 5,678", ";", "5,678"),
    ],
)
def test_a_mark_that_could_be_either_is_asked_about(cells, delimiter, example):
    with pytest.raises(LifetestError, match=f"in {example} the '{example[1]}' could mark"):
        decimal_mark([cells.split()], delimiter)


def test_codes_are_offered_as_the_file_first_spells_them():
    (column,) = columns(["v"], "Worn Out,WORN OUT,2.0")
    assert column.spelled(column.codes) == ["Worn Out", "2"]
