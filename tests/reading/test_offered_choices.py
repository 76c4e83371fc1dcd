"""A question offers every reading that the table allows, in order, and no other."""

import pytest

from lifetest.reading.questions import Question
from typed_tables import lives, offered, refusal, sample_in

V, NO_STATUS = "--status-column v", "--status-column none"
BLANKS = [f"{V} --censored-code blank", f"{V} --failed-code blank"]


def beside(name, cells):
    rows = (f"{11.5 + row},{cell}" for row, cell in enumerate(cells.split(",")))
    return " / ".join([f"time,{name}", *rows])


def labels(count, stem="k"):
    return ",".join(f"{stem}{number}" for number in range(count))


@pytest.mark.parametrize(
    ("cells", "choices"),
    [
        ("left,right", [V, NO_STATUS]),
        ("Worn,Runout,Leak", [f"{V} --failed-code Leak,Worn"]),
        ("worn,runout,", [f"{V} --censored-code runout"]),
        ("runout,intact", [f"{V} --censored-code intact,runout"]),
        ("worn,working,worn", [f"{V} --failed-code worn", NO_STATUS]),
        ("worn,rc,worn", [f"{V} --failed-code rc", f"{V} --failed-code worn", NO_STATUS]),
        ("a,,b", [f"{V} --failed-code a,b", f"{V} --censored-code a,b", NO_STATUS]),
        (
            labels(9) + ",",
            [f"{V} --failed-code {labels(9)}", f"{V} --censored-code {labels(9)}", NO_STATUS],
        ),
        (labels(10) + ",", [*BLANKS, NO_STATUS]),
        (labels(51) + ",", [*BLANKS, NO_STATUS]),
        ("700.5,300.5,", [*BLANKS, NO_STATUS]),
        ("1,0,1", [f"{V} --failed-code 0", f"{V} --failed-code 1", NO_STATUS]),
        ("a,b,d,a", [f"{V} --censored-code CODE,CODE", NO_STATUS]),
        (labels(9, "runout ") + ",worn", [f"{V} --failed-code worn"]),
        (labels(10, "runout ") + ",worn", [f"{V} --censored-code CODE,CODE"]),
    ],
)
def test_the_readings_of_a_column_that_may_be_the_status(cells, choices):
    assert offered(beside("v", cells)) == choices


def test_each_reading_of_blanks_says_which_rows_it_makes_survivors():
    text = beside("v", "700.5,300.5,")
    assert "--censored-code blank  if the blank rows are survivors" in refusal(text)
    assert "--failed-code blank  if the blank rows are failures" in refusal(text)
    assert lives(sample_in(text, status_column="v", censored_code="blank")) == "F11.5 F12.5 S13.5"
    assert lives(sample_in(text, status_column="v", failed_code="blank")) == "S11.5 S12.5 F13.5"


def test_a_status_that_names_survivors_cannot_be_ignored():
    assert offered(beside("state", "a,b"))[-1] == "--ignore-column state"
    assert offered(beside("state", "worn,intact")) == ["--status-column state --failed-code worn"]


def test_a_question_shows_up_to_eight_codes():
    assert f"holds {labels(8).replace(',', ', ')}, and it" in refusal(beside("state", labels(9)))
    assert "holds no codes, and" in refusal(beside("status", ","))
    message = refusal(beside("state", labels(9)), failed_code="z")
    assert message.endswith(f"which holds {labels(8).replace(',', ', ')}")


def test_two_statuses_that_disagree_are_both_offered():
    assert offered("time,status,failed / 3,F,0 / 5,S,1") == [
        "--status-column failed --failed-code 0",
        "--status-column failed --failed-code 1",
        "--status-column status",
    ]
    assert "'v' and the times disagree" in refusal("time,v / 3,runout / 5+,b")
    assert offered("time,v / 3,runout / 5+,b") == [f"{V} --failed-code b", NO_STATUS]


def test_having_no_status_means_something_else_for_intervals():
    assert refusal(beside("v", "1,0")).endswith("if every row is a failure")
    assert refusal("lower,upper,v / 3,4,1 / 5,7,0").endswith("if the start and end say it all")


def counts(name):
    return [f"--count-column {name}", f"--survivors-column {name}", "--count-column none"]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (beside("v", "20,47,31"), counts("v")),
        (beside("removals", "20,0,13"), ["--survivors-column removals", "--survivors-column none"]),
        (beside("number of cracks", "1.5,20,3"), ["--count-column none"]),
        (beside("at risk", "50,40,35"), ["--ignore-column 'at risk'"]),
        ("time,v,w / 3,20,50 / 5,13,40", ["--failed-column v --count-column w", *counts("v")]),
        ("time,v,w / 3,50,20 / 5,40,13", ["--failed-column w --count-column v", *counts("v")]),
        ("time,v,w / 3,50,20 / 5,40,63", counts("v")),
        ("time,v,lot / 3,20,50 / 5,13,40", counts("v")),
        ("time,v,w / 3,20,50.5 / 5,13,40", counts("v")),
        ("time,status,v,w / 3,F,20,50 / 5,S,13,40", counts("v")),
        (
            "time,v,a,b,d,g / 3,20,51,52,53,54 / 5,13,41,42,43,44",
            [*(f"--failed-column v --count-column {name}" for name in "abd"), *counts("v")],
        ),
    ],
)
def test_the_readings_of_a_column_that_may_hold_counts(text, choices):
    assert offered(text) == choices
    assert ("must be whole" in refusal(text)) == (choices == ["--count-column none"])


def either(option):
    return [both := f"--failed-column failed --{option}", f"{both} --pass-fail"]


ALONE, CODED = "--failed-column failed", "--status-column failed --failed-code CODE"
UNNAMED = [f"{ALONE} --survivors-column NAME"]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("time,failed / 3,2 / 5,14", [ALONE]),
        ("time,failed / 3,2 / 5,4", [ALONE, CODED]),
        ("time,failed,passed / 3,2,9 / 5,14,7", either("survivors-column passed")),
        ("time,failed,passed / 3,2,9 / 5,4,7", [*either("survivors-column passed"), CODED]),
        ("time,failed,shipped / 3,2,90 / 5,14,70", either("count-column shipped")),
        ("time,failed,shipped / 3,2,9 / 5,4,3", UNNAMED),
        ("time,failed,number at risk / 3,2,90 / 5,4,70", UNNAMED),
        ("time,failed,shipped / 3,2,90 / 5,14,88 / 8,1,74", UNNAMED),
        ("time,failed,passed / 3,2,90 / 5,14,76 / 8,1,75", UNNAMED),
        ("time,failed,passed / 3,2,90 / 5,14,88 / 8,1,74", either("survivors-column passed")),
        (
            "time,failed,shipped,sold,passed / 3,2,90,80,9 / 5,14,70,60,7",
            [*either("count-column shipped"), *either("count-column sold")],
        ),
    ],
)
def test_the_readings_of_a_column_that_may_count_failures(text, choices):
    assert offered(text) == choices


def between(start, end):
    return f"--start-column {start} --end-column {end}"


def times(names):
    return [f"--time-column {name}" for name in names.split()]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("v,w / 30,50 / 50,80", [*times("v w"), between("v", "w")]),
        ("v,w / 50,30 / 80,50", [*times("v w"), between("w", "v")]),
        ("v,w / 30,51 / 50,80", times("v w")),
        ("v,w / 30,50 / 50,20", times("v w")),
        ("hours,days / 30,50 / 50,80", times("hours days")),
        ("load,v,w / 7.5,30,51 / 9.5,50,80", times("v w")),
        ("k,v,w / 1,30,51 / 2,50,80", times("v w")),
        ("load,stress / 30,51 / 50,80", times("load stress")),
        ("lower,upper,hours / 3,5,70 / 5,8,90", [between("lower", "upper"), *times("hours")]),
        (
            "a,b,d,f,j,k,m,o,p / " + ",".join(f"{k}.5" for k in range(1, 10)),
            times("a b d f j k m o"),
        ),
        (beside("previous", "0.5,7.5"), [between("previous", "time"), "--start-column none"]),
        (beside("limit", "20.5,30.5"), [between("time", "limit"), "--end-column none"]),
        (beside("limit", "20.5,"), [between("time", "limit"), "--end-column none"]),
        (beside("limit", "200.5,200.5"), ["--end-column none"]),
        (beside("previous", "7.5,7.5"), [between("previous", "time"), "--start-column none"]),
        (
            "start,end / 1995,2010 / 1998,2019",
            [between("start", "end") + " --time-unit years", between("start", "end")],
        ),
        (
            "start,end,status / 3,5,failed / 4,6,failed",
            [between("start", "end"), "--time-column end --start-column none"],
        ),
        ("start,end,status / 3,5,failed / 4,6,censored", ["--time-column end --start-column none"]),
    ],
)
def test_the_readings_of_columns_that_may_hold_the_times(text, choices):
    assert offered(text) == choices


def test_units_watched_from_new_are_not_called_delayed():
    assert "delayed" not in refusal("start,end,status / 0,5,failed / 0,6,censored")
    assert "delayed" in refusal("start,end,status / 0,5,failed / 1,6,censored")


JAN, FEB, MAR = "2024-01-01", "2024-02-01", "2024-03-01"
DAYS, AS_OF = " --time-unit days", " --as-of YYYY-MM-DD"


@pytest.mark.parametrize(
    ("text", "options", "choices"),
    [
        (f"a,b / {JAN},{FEB}", {}, [between("a", "b") + DAYS]),
        (f"a,b / {JAN},{FEB}", {"time_unit": "h"}, [between("a", "b") + " --time-unit h"]),
        (f"a,b / {JAN},{FEB} / {JAN},", {}, [between("a", "b") + DAYS + AS_OF]),
        (f"a,b / {FEB},{JAN} / ,{JAN}", {}, [between("b", "a") + DAYS + AS_OF]),
        (
            f"a,b / {JAN},{FEB} / {JAN},",
            {"as_of": MAR},
            [f"{between('a', 'b')}{DAYS} --as-of {MAR}"],
        ),
        (f"a,b,d / {JAN},{FEB},{MAR}", {}, [between(*pair) + DAYS for pair in ("ab", "ad", "bd")]),
        (f"a,b,d / {JAN},{FEB},{MAR}", {"ignore_column": "b"}, [between("a", "d") + DAYS]),
        (
            "a,b,d,g,j / " + ",".join([JAN] * 5),
            {},
            [between(*pair) + DAYS for pair in ("ab", "ad", "ag", "aj", "bd", "bg")],
        ),
        (f"a,b,age / {JAN},{FEB},4.5", {}, [*times("age"), between("a", "b") + DAYS]),
        (f"a,b,load / {JAN},{FEB},4.5", {}, [between("a", "b") + DAYS]),
        (f"a,b / {JAN},{FEB}", {"time_column": "b"}, [between("a", "b") + DAYS]),
    ],
)
def test_the_pairs_of_dates_that_a_life_may_run_between(text, options, choices):
    assert offered(text, **options) == choices


def test_a_third_date_is_offered_only_if_every_survivor_has_it():
    options = {"start_column": "a", "end_column": "b", "time_unit": "days", "as_of": MAR}
    text = f"a,b,d / {JAN},{FEB}, / {JAN},,2024-01-11"
    assert offered(text, **options) == ["--as-of d", "--ignore-column d"]
    assert offered(f"{text} / {JAN},,", **options) == ["--ignore-column d"]
    assert lives(sample_in(text, **options | {"as_of": "d"})) == "F31 S10"
    for cells in (f"{MAR} / {JAN},,{MAR}", f"{MAR} / {JAN},,"):
        assert lives(sample_in(f"a,b,d / {JAN},{FEB},{cells}", **options)) == "F31 S60"


def test_a_doubtful_row_is_offered_with_the_sure_summaries():
    text = "id,time / 1,11.5 / 2,14 / 3,20.25 / Min,11.5 / B10 life,9 / B50 life,13"
    assert offered(text) == ["--summary-rows 5,6,7", "--summary-rows none"]
    assert refusal(text).startswith("row 5 may")
    text = "id,time / 1,11.5 / 2,14 / 3,20.25 / n,4 / Mean,99"
    assert offered(text)[0] == "--summary-rows 5,6"


def test_a_question_is_worded_for_the_shell_or_for_python():
    one, two = ({"time_column": "a b", "pass_fail": True}, "so"), ({"sheet": 2}, "")
    assert str(Question("Why", one)) == "Why. Give:\n  --time-column 'a b' --pass-fail  if so"
    assert Question("Why", one, two).worded(python=True) == (
        "Why. Pass to read_sample one of:\n  time_column='a b', pass_fail=True  if so\n  sheet=2"
    )
