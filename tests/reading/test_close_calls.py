"""Tables that differ in one respect, on either side of a rule of the reader."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest

from lifetest import LifetestError, read_sample
from lifetest.base import limits
from lifetest.reading import clock
from lifetest.reading.numbers import decimal_mark, is_missing, parse_column, rough_numbers
from lifetest.reading.status import given_codes
from typed_tables import lives, refusal, sample_in


def check(text, expected, options=None):
    """Refusals are marked with "!"."""
    if expected.startswith("!"):
        assert expected[1:] in refusal(text, **options or {})
    else:
        assert lives(sample_in(text, **options or {})) == expected


def cases(*rows):
    return pytest.mark.parametrize("case", rows, ids=range(len(rows)))


@cases(
    ("sep=; / time;status / 3;F / x;S", "!row 4: the time 'x' is not a number"),
    ('"sep=|" / time|status / 3|F / 5|S', "F3 S5"),
    ("sep=; / 3 / 5", "F3 F5"),
    ("sep=; / 3 / -5", "!row 3: the time is negative"),
    ("```csv / time,status / 3,F / 5,S / ```", "F3 S5"),
    ('"time","status" / "a",3,"F" / "b",5,"S"', "F3 S5"),
    ('"time","status" / "a",3,"F" / "a",5,"S"', "!3 values stand under 2"),
    ("time,status / 1,3,F / 2,5,S", "!3 values stand under 2"),
    ("time\tstatus / 1\t3\tF / 2\t5\tS", "F3 S5"),
    ("time\tstatus / 1\t3\tF / 3\t5\tS", "!3 values stand under 2"),
    ("time\tstatus / 1\t3\tF", "!3 values stand under 2"),
    ('"time","status" / "a",3,"F" / b,5,"S"', "!3 values stand under 2"),
    ("time\tstatus / 3\t\tF / 5\tS", "F3 S5"),
    ("time to failure,unit status / 3,failed / 5,still running", "F3 S5"),
    ("time to failure / 3 / 5", "F3 F5"),
    ("3,F / 5,S", "F3 S5"),
    ("3;1 / 5;0", "F3 S5", {"time_column": 1, "status_column": 2, "failed_code": 1}),
    ("[3, 5, 8]", "F3 F5 F8"),
    ("[3, 5 and 8]", "F3 F5 F8", {"as_list": True}),
    ("(3, 5, / 8)", "F3 F5 F8"),
    ("(3)", "F3"),
    ("3 / (5)", "!row 2: the time '(5)' is not a number"),
    ("3 4 / 4 4", "F3 F4 F4 F4"),
    ("3 4 / 3.5 6", "!columns without names"),
    ("3,5 4,5 / 5,5 6,5", "F3.5 F4.5 F5.5 F6.5"),
    ("3,4,5 / 6,7", "F3 F4 F5 F6 F7"),
    ("time / 1 200 / 1 950", "!'1 200' could be one number or several"),
    ("1 200 / 950", "F1 F200 F950", {"as_list": True}),
    ("1 20 / 950", "F1 F20 F950"),
    ("3,5 / 4,7", "!'3,5' could be one number or two"),
    ("12 pumps tested / hours / 3 / 5", "F3 F5"),
    ("pumps", "!no numbers found"),
    (" ", "!the file is empty"),
    ("time,status,lot / 3,F / 5,S,a", "F3 S5"),
    ("time,status / 3,F,, / 5,S", "F3 S5"),
    ("time,status / NA,F / 5,S", "!row 2: the time is missing"),
    ("time,lot / elapsed,label / 3,a / 5,b", "F3 F5"),
    ("id,time / #1,3 / #2,5", "F3 F5"),
)
def test_layouts(case):
    check(*case)


def test_a_long_table_is_judged_by_its_whole_first_lines():
    row = "3.5,failed," + "x" * 986
    sample = sample_in("time,status,lot / " + " / ".join([row] * 120 + ["7,censored,x"]))
    assert (sample.failures, sample.survivors) == (120, 1)
    assert sample_in(" ".join(["1234.5"] * 15_000)).units == 15_000


def test_the_last_line_counts_without_its_newline(write):
    assert lives(read_sample(write("time,status\n3,F"))) == "F3"
    assert lives(read_sample(write("time status\n1 3.5 F\n2 5.5 S"))) == "F3.5 S5.5"


def test_runs_of_tabs_cannot_hide_a_missing_value():
    text = "time\tstatus / " + "3\t\tF / " * 200
    assert sample_in(text + "5\t\tS").units == 201
    assert refusal(text + "5") == "row 202: one of its 2 values is missing"


@pytest.mark.parametrize(
    ("head", "row", "joint", "what"),
    [
        ("time,status / ", "3,F", " / ", "rows"),
        ("Title / time,status / ", "3,F", " /  / ", "rows"),
        ("time,status / ", "3,F", " / # remark / ", "rows"),
        ("", "3", " / ", "rows"),
        ("", "3", " ", "values"),
    ],
)
def test_the_limit_on_rows_counts_only_data(monkeypatch, head, row, joint, what):
    monkeypatch.setattr(limits, "FILE_ROWS", 4)
    assert sample_in(head + joint.join([row] * 4)).units == 4
    assert refusal(head + joint.join([row] * 5)) == f"{what}: 5 is over the limit of 4"
    assert refusal(head + joint.join([row] * 7)) == f"{what}: 7 is over the limit of 4"


JAN, FEB = "2024-01-01", "2024-02-01"
WHICH, COUNTS = "!cannot tell which column", "!may hold counts"


@cases(
    (f"time / {JAN} / {FEB}", "!holds dates, and a life needs two", {"time_column": "time"}),
    (f"lot,date / a,{JAN} / b,{FEB}", "!no column holds times"),
    (f"start,end / {JAN},5", "!only one of", {"start_column": "start", "end_column": "end"}),
    ("start date,v / 45000,45010", "!write its dates", {"start_column": 1, "end_column": 2}),
    ("start,end / 1995,2010 / 1998,2019", "F15 F21", {"time_unit": "years"}),
    ("start,end / 1995,2010", "I1995-2010", {"start_column": "start", "end_column": "end"}),
    (f"start,end,hours / {JAN},{FEB},7.5", "F7.5"),
    (f"start,end / {JAN},{FEB}", "!--as-of needs a date", {"time_unit": "d", "as_of": "soon"}),
    (f"start,end / {JAN},{FEB}", "!unknown time unit", {"time_unit": "cycles"}),
    (f"start,end / {JAN},{JAN}", "!a failure at time 0", {"time_unit": "d"}),
    ("lower,upper / 0,2h / 2h,inf", "L2 S2"),
    ("lower,upper / 3, / 5,", "S3 S5"),
    ("lo,hi / 30,50 / 90,80", WHICH),
    ("low,hi / 30,50 / 90,80", "!row 3: the interval ends before"),
    ("time,previous / 3.5,1 / 5.5,2", "F3.5 F5.5"),
    ("time,previous / 3.5,1 / 5.5,3", "!may bound an interval"),
    ("time,previous / 3.5,1 / 5.5,1", "F3.5 F5.5"),
    ("lower hours,upper load / 3,7 / 5,9", "F3 F5"),
    ("v,failed / 3.5,1 / 5.5,0", "F3.5 S5.5"),
    ("failures,lot / 30,a / 50,b", WHICH),
    ("failures / 30 / 50", "F30 F50"),
    ("id,status / 1,F / 2,S", WHICH),
    ("v,status / 1,F / 2,S", "F1 S2"),
    ("hours,status / 3,F", WHICH, {"time_column": "none"}),
    ("age,k / 30.5,1 / 40.5,2", "F30.5 F40.5"),
    ("age,v / 3.5,700.5 / 4.5,700.5 / 6.5,700.5", "F3.5 F4.5 F6.5"),
    ("time,last inspected / 3,4.5 / 5,3.5", "F3 F5"),
    ("time,last inspected / 3,2 / 5,3", "F3 F5", {"start_column": "none"}),
    ("time,last inspected,status / 3,,F / 5,3,F / 6,4,S", "F3 I3-5 S6"),
    ("time,upper,status / 3,,F / 5,,S", "F3 S5"),
    ("time,lower,upper / 4.5,3,7 / 6.5,5,9", "F4.5 F6.5", {"time_column": "time"}),
    ("time,limit / 3.5,3.5 / 5.5,5.5", "F3.5 F5.5"),
)
def test_times(case):
    check(*case)


@cases(
    ("time,failed,censored / 3,1,0 / 5,0,1", "F3 S5"),
    ("time,failed,censored,count / 3,1,0,4 / 5,0,1,6", "F3x4 S5x6"),
    ("time,no. failed,censored / 3,1,0 / 5,0,1", "F3 S5"),
    ("time,failed,removed / 3,2,4 / 5,0,4 / 8,0,4", "F3x2 S3x4 S5x4 S8x4"),
    ("time,failed,removed / 3,2,9 / 5,4,5", "F3x2 F5x4 S3x9 S5x5"),
    ("time,failed,removed,tested / 3,2,1,20 / 5,4,3,17", "F3x2 F5x4 S3 S5x3"),
    ("time,failures / 3,1 / 5,1 / 8,1", "F3 F5 F8"),
    ("time,no. failed / 3,1 / 5,1 / 8,1", "F3 F5 F8"),
    ("time,no. failed / 3,1 / 5,0", "!may count failures"),
    ("time,a,b / 3,,2 / 5,1,4", "F5 S3x2 S5x3", {"failed_column": "a", "count_column": "b"}),
    ("time,a / 3,2 / 5,", "F3 F5 S3x2", {"survivors_column": "a"}),
    ("time,a / 3,2 / 5,-1", "!row 3: the count must", {"survivors_column": "a"}),
    ("time,removals / 3,20 / 5,0", "F3 F5", {"survivors_column": "none"}),
    ("time,v / 3,20 / 5,47", "F3 F5", {"count_column": "none"}),
    ("time,count,v / 3,2,20 / 5,4,47", "F3x2 F5x4"),
    ("time,count,removals / 3,2,20 / 5,4,47", COUNTS),
    ("time,number of cracks / 3,1 / 5,1", "F3 F5"),
    ("time,status,v / 3,F,20 / 3,S,47", COUNTS),
    ("time,status,v / 3,F,20 / 3,F,47", "F3 F3"),
    ("id,time,status,count / a,3,S,2 / a,5,F,1 / b,4,F,1", "S3x2 F5 F4"),
    ("failures,suspensions / 30.5,90.5 / 50.5,", "F30.5 F50.5 S90.5"),
    ("id,failures,suspensions / a,30.5,90.5 / b,50.5,", "F30.5 F50.5 S90.5"),
    ("k,failures,suspensions / 1,30.5,90.5 / 2,50.5,", "F30.5 F50.5 S90.5"),
    ("v,failures,suspensions / a,30.5,90.5 / b,50.5,", WHICH),
    ("failure time,censoring time / 30.5,90.5 / 50.5,80.5", "!may be when the test stopped"),
)
def test_counts(case):
    check(*case)


@cases(
    ("time,failed,event / 3,1,1 / 5,0,0", "F3 S5"),
    ("time,event,dead / 3,1,0 / 5,0,1", "!could each be the status"),
    ("time,event,code / 3,1,1 / 5,0,0", "!could each be the status"),
    ("time,status,event / 3,,1 / 5,,0", "F3 S5"),
    ("time,status / 3,7 / 5,12", "!tools differ"),
    ("time,mode / 3,F / 5,C", "!may tell failures"),
    ("time,group / 3,F / 5,C", "F3 F5"),
    ("time,v / 3,C / 5,S", "!may tell failures"),
    ("time,v / 3,censored / 5,censored", "S3 S5"),
    ("time,runout / 3,x / 5,x", "!it is not clear"),
    ("time,runout / 3,x / 5,* / 6,", "!it is not clear"),
    ("time,runout / 3,z / 5,", "!it is not clear"),
    ("time,status / 3,censored / 5,worn / 6,leak", "!it is not clear"),
    ("xl,xr,c,n / 3,3,0,2 / 4,6,2,1", "F3x2 I4-6"),
    ("x,c,count / 3,0,2 / 5,1,3", "!tools differ"),
    ("Key: 0 = failed / time,status / 3,0 / 5,1", "F3 S5", {"failed_code": 0}),
    ("time,status / 3,0 / # 0 = failed / 5,1", "!says that 0 is failed"),
    ("Key: 0 = blue / time,status / 3,0 / 5,1", "S3 F5"),
    ("time,state / 3,a / 5,left / 6,b", "F3 L5 S6", {"failed_code": "a"}),
    ("time,state / 3,a / 5,failed / 6,b", "!row 3: the status 'failed'", {"failed_code": "a"}),
    ("time,state / 3,a / 5,failed", "F3 S5", {"failed_code": "a"}),
    ("time,state / 3,a / 5,censored / 6,", "!row 4: the status is", {"failed_code": "a"}),
    ("time,state / 3,a / 5,censored / 6,0", "!row 4: the status '0'", {"failed_code": "a"}),
    ("time,state / 3,a / 5,b / 6,0", "F3 S5 S6", {"failed_code": "a"}),
    ("time,state / 3,1 / 5,-1", "F3 S5", {"failed_code": 1}),
    ("time,state / 3,mode 11 / 5,mode 12", "F3 S5", {"failed_code": "mode 11,mode 13"}),
    ("time,state / 3,a / 5,b", "!--censored-code z is not in", {"censored_code": "z"}),
    ("time,w,v / 3,a,a / 5,b,b / 6,b,d", "F3 S5 S6", {"failed_code": "a"}),
    ("time,w,v / 3,a,a / 5,b,b", "!could each be the status", {"failed_code": "a"}),
)
def test_statuses(case):
    check(*case)


def numbered(count):
    return "id,time / " + "".join(f"{row + 1},{row + 11}.5 / " for row in range(count))


@cases(
    ("id,time / 1,11 / 2,14 / Total,25", "F11 F14"),
    ("id,time / 1,11 / Gesamt,25 / 2,14", "F11 F14"),
    ("id,time / 1,11 / 2,14 / Mean,13", "F11 F14"),
    ("id,time / 1,11 / 2,14.2 / Mean,12", "!row 4 may summarise"),
    ("id,time / 1,30:00 / 2,45:00 / Total,75:00", "F30 F45"),
    ("id,time / 1,11 / Total,99 / 2,14", "!row 3 may summarise"),
    ("id,time / 1,11 / N,99 / 2,14", "F11 F99 F14"),
    ("time,count / 3,100 / 4,200 / 5,451 / 6,751", "F3x100 F4x200 F5x451 F6x751"),
    ("lot,time,event / a,100,1 / b,200,1 / d,451,1 / e,751,0", "F100 F200 F451 S751"),
    ("lot,time / a,1000 / b,2000 / d,4500 / e,7500", "F1000 F2000 F4500 F7500"),
    ("lot,time / a,1 / b,2 / d,4.51 / e,7.51", "!row 5 may summarise"),
    ("id,time,status / 1,3,F / 2,5,F / 3,6,F / spare,9,S", "F3 F5 F6 S9"),
    ("id,time / a1,3 / a2,5 / a3,6 / ,9", "F3 F5 F6 F9"),
    ("id,time / A,3 / B,5 / D,6 / spare,9", "!row 5 may summarise"),
    ("id,time / 1,3 / x1,5 / 3,6 / spare,9", "F3 F5 F6 F9"),
    (numbered(3) + " / ".join(["spare,9"] * 20), "!row 5 may summarise"),
    (numbered(3) + " / ".join(["spare,9"] * 21), "F11.5 F12.5 F13.5" + " F9" * 21),
    ("time / 3 / 5", "!no rows of data are left", {"summary_rows": "2 3"}),
    ("time / 3 / 5", "!row 8 is not a row", {"summary_rows": "9,8"}),
)
def test_summaries(case):
    check(*case)


def test_a_label_may_hold_up_to_three_commas():
    assert "a,b,d,g" in given_codes("a,b,d,g,j") and "b,d,g,j" in given_codes("a,b,d,g,j")
    assert given_codes("a,b,d") == {"a", "b", "d", "a,b", "b,d", "a,b,d"}
    assert "a,b,d,g,j" not in given_codes("a,b,d,g,j")
    assert (given_codes("1,2"), given_codes(None), given_codes("Blank")) == (
        {"1", "2"},
        set(),
        {""},
    )


def test_numbers_in_each_spelling():
    cells = ["1'234.5", "12,34,567", "−2e-1", "'7", "１２", "∞", "n/a", 4]
    expected = [1234.5, 1234567, -0.2, 7, 12, math.inf, math.nan, 4]
    np.testing.assert_array_equal(parse_column(cells, ".", "time"), expected)
    assert list(parse_column(["1.234", "1 234,5"], ",", "time")) == [1234, 1234.5]
    assert [is_missing(cell) for cell in (" NA ", "*", math.nan, 0)] == [True, False, True, False]


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("1,23", "'1,23' is not a number with '.' as its decimal mark"),
        ("x" * 61, f"'{'x' * 60}' is not a number"),
        (datetime(2024, 3, 1), "'2024-03-01 00:00:00' is not a number"),
    ],
)
def test_what_is_no_number_is_quoted_with_its_row(cell, problem):
    with pytest.raises(LifetestError) as caught:
        parse_column(["1", cell], ".", "count")
    assert str(caught.value) == f"row 2: the count {problem}"


def test_rough_numbers_refuse_nothing():
    day = datetime(2024, 3, 1)
    found = rough_numbers(["1.234", "7+", "x", day, 3], None, ";")
    np.testing.assert_array_equal(list(found.values()), [1.234, 7, math.nan, math.nan, 3])
    assert rough_numbers(["1.234"], ",", ",") == {"1.234": 1234}
    assert rough_numbers(["1,5"], None, ",") == {"1,5": 1.5}


def test_a_comma_in_a_label_is_no_decimal_mark():
    assert decimal_mark([["a,5", 2.5, "1.234+"]], ",") == (".", None)


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("2 weeks", 14 * 86_400),
        ("1 year", 31_557_600),
        ("12 months", 31_557_600),
        ("1d, 2hrs 3 mins 4.5 s", 93_784.5),
        ("3 days 04:00:01.5", 273_601.5),
        (timedelta(minutes=2), 120),
    ],
)
def test_the_seconds_in_a_duration(cell, seconds):
    assert clock.duration_seconds(cell) == seconds


@pytest.mark.parametrize(
    ("cell", "order", "moment"),
    [
        ("Mar 5, 2024", "dmy", (2024, 3, 5)),
        ("5-March-24", "mdy", (2024, 3, 5)),
        ("05.03.24", "dmy", (2024, 3, 5)),
        ("2024/3/5 1:02:03 pm", "dmy", (2024, 3, 5, 13, 2, 3)),
        ("2024-03-05T11:30+02:00", "dmy", (2024, 3, 5, 9, 30)),
        ("20240305.0", "dmy", (2024, 3, 5)),
        ("1901-01-01", "dmy", (1901, 1, 1)),
        ("1974", "dmy", (1974, 1, 1)),
        (datetime(2024, 3, 5, 6), "dmy", (2024, 3, 5, 6)),
    ],
)
def test_the_moment_of_a_date(cell, order, moment):
    expected = (datetime(*moment) - datetime(1970, 1, 1)).total_seconds()
    found = clock.date_seconds([cell, "", cell], np.array([True, False, True]), order)
    np.testing.assert_array_equal(found, [expected, math.nan, expected])


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["01/02/24", "13/02/24"], "dmy"),
        (["12.13.24"], "mdy"),
        (["02-13-2024"], "mdy"),
        (["2024-02-13", "5 Mar 2024", None], "dmy"),
    ],
)
def test_one_date_settles_the_order_of_all(cells, order):
    assert clock.date_order(cells, None) == order


def test_units_of_time():
    units = [clock.time_unit(word) for word in ("S", "hrs", "secs", "ms", "ds", "")]
    assert units == ["seconds", "hours", "seconds", None, None, None]
    columns = (["2d", "3 days", ""], ["2d", "3 min"], ["2d", "2d 3h"])
    assert [clock.own_unit(cells) for cells in columns] == ["days", "hours", "hours"]
