from datetime import date

import pytest

from lifetest import LifetestError, read_sample

ENTERED = [date(2020, 1, 5), date(2020, 2, 5), date(2020, 3, 5), date(2020, 3, 19)]
FAILED = [date(2021, 3, 1), None, date(2020, 12, 1), date(2021, 12, 1)]
DAYS = [421, 696, 271, 622]  # the survivor's to 1 January 2022
DATES = {"start_column": "install_date", "end_column": "failure_date", "as_of": "2022-01-01"}


def fleet(layout="%Y-%m-%d"):
    rows = [
        f"{unit};{start:{layout}};{format(end, layout) if end else ''}"
        for unit, (start, end) in enumerate(zip(ENTERED, FAILED, strict=True), 1)
    ]
    return "\n".join(["unit;install_date;failure_date", *rows])


def test_the_question_names_all_that_dates_need(read):
    (choice,) = read.choices(fleet())
    assert choice == (
        "--start-column install_date --end-column failure_date --time-unit days --as-of YYYY-MM-DD"
    )
    assert "--as-of needs a date" in read.refusal(fleet(), choice)
    assert read.choices(fleet(), choice.partition(" --as-of")[0]) == [choice]
    result = read(fleet(), choice.replace("YYYY-MM-DD", "2022-01-01"))
    assert (result["units"], result["failures"]) == (4, 3)


@pytest.mark.parametrize(
    "layout",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%d.%m.%Y",
        "%m/%d/%y",
        "%d-%b-%y",
        "%d%b%Y",
        "%Y%m%d",
        "%B %d, %Y",
        "%Y-%m-%dT00:00Z",
    ],
)
def test_ways_to_write_a_date(write, layout):
    sample = read_sample(write(fleet(layout)), time_unit="days", **DATES)
    assert list(sample.time) == DAYS and list(sample.kind) == [0, 1, 0, 0]


@pytest.mark.parametrize(("unit", "days"), [("Hours", 1 / 24), ("week", 7), ("years", 365.25)])
def test_units(write, unit, days):
    assert read_sample(write(fleet()), time_unit=unit, **DATES).time * days == pytest.approx(DAYS)


def test_calendar_years_are_dates(read):
    text = "Asset,Install year,Failure year / 1,1995,2010 / 2,1998,2019"
    (choice,) = read.choices(text, "--time-unit years")
    assert read(text, f"{choice} --family exponential")["parameters"]["scale"][
        "estimate"
    ] == pytest.approx(18)


def test_an_end_in_9999_is_none(write):
    path = write(fleet().replace("2020-02-05;", "2020-02-05;9999-12-31"))
    assert list(read_sample(path, time_unit="days", **DATES).time) == DAYS


def test_a_column_of_removal_dates_is_asked_about(read):
    text = "start,end,removed / 2020-01-01,2020-01-11, / 2020-01-01,,2020-01-06"
    options = "--start-column 1 --end-column 2 --time-unit d --family exponential"
    fitted = read(text, f"{options} {read.choices(text, f'{options} --as-of 2022-01-01')[0]}")
    assert fitted["parameters"]["scale"]["estimate"] == pytest.approx(15)


def test_minutes_and_seconds(write):
    path = write("Time (mm:ss),Status\n41:30,F\n59:00,S\n")
    assert read_sample(path, time_unit="minutes").time == pytest.approx([41.5, 59])


def test_day_and_month_are_never_guessed(read):
    text = "start,end / 01/02/2021,03/02/2021 / 01/02/2021,01/04/2021"
    assert read.choices(text, "--time-unit d") == ["--date-order dmy", "--date-order mdy"]
    for order, days in ("dmy", [2, 59]), ("mdy", [59, 2]):
        sample = read_sample(
            read.path(text), start_column=1, end_column=2, time_unit="d", date_order=order
        )
        assert list(sample.time) == days


def test_a_status_a_time_of_day_and_a_column_of_last_sightings(write):
    path = write(
        "in,out,seen,status\n"
        "2021-01-01 8:00 AM,2021-01-01 2:30 PM,,failed\n"
        "2021-01-01 08:00+01:00,2021-01-02 08:00+00:00,,suspended\n"
        "2021-01-01 12:00 AM,,2021-01-03,running\n"
    )
    sample = read_sample(path, start_column="in", end_column="out", as_of="seen", time_unit="h")
    assert list(sample.time) == [6.5, 25, 48] and list(sample.kind) == [0, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2020-12-01", "2020-02-30", "row 4: '2020-02-30' is not a date"),
        ("2020-12-01", "2019-12-01", "row 4: the end date comes before"),
        ("2020-12-01", "2022-01-02", "row 4: the end date is after --as-of"),
        ("2020-02-05", "2022-02-05", "row 3: the start date is after --as-of"),
        ("2020-02-05", "1900-01-01", "row 3: '1900-01-01' looks like a stand-in"),
        ("2020-02-05", "", "row 3: the start date is missing"),
    ],
)
def test_impossible_dates(write, old, new, message):
    with pytest.raises(LifetestError, match=message):
        read_sample(write(fleet().replace(old, new)), time_unit="days", **DATES)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "start_date,end_date / 43831,43900 / 43835,44000",
            "--start-column 1 --end-column 2",
            "write",
        ),
        ("start,end / 08:00,12:30 / 09:00,17:00", "", "times of day"),
        ("date,status / 2021-01-01,F / 2021-02-01,S", "--time-column date", "a life needs two"),
        ("date,time,status / 2021-01-01,08:00,F / 2021-02-01,09:00,S", "", "no column holds times"),
        ("time,status / 30:00,F / 17,S / 50:00,F", "", "row 3: the time '17' is not a duration"),
        ("time,status / 30:00,F / 50:00,F", "--time-unit miles", "unknown time unit"),
    ],
)
def test_clock_readings_are_not_lives(read, text, options, message):
    assert message in read.refusal(text, options)


@pytest.mark.parametrize(
    ("cells", "unit", "lives"),
    [
        (["410:30", "2:15:36"], None, [410.5, 2.26]),
        (["3 days 04:00:00", "2d 3h"], None, [76, 51]),
        (["410 days", "1.5 days"], None, [410, 1.5]),
        (["36:00", "90 min"], "days", [1.5, 1 / 16]),
    ],
)
def test_durations(write, cells, unit, lives):
    path = write("id,time\n" + "".join(f"u{i},{cell}\n" for i, cell in enumerate(cells)))
    sample = read_sample(path, time_unit=unit)
    assert sample.time == pytest.approx(lives) and "Durations are read in" in sample.notes[1]


def test_a_time_of_day_does_not_compete_with_the_hours(write):
    path = write("date,time,hours\n2021-01-01,08:00,410\n2021-02-01,09:00,655\n")
    assert list(read_sample(path).time) == [410, 655]
    assert "not converted" in read_sample(path, time_unit="days").notes[1]


def test_any_date_may_show_the_order(write):
    path = write("start,end\n01/02/2023,13/02/2023\n01/02/2023,\n")
    assert list(read_sample(path, time_unit="days", as_of="01/03/2023").time) == [12, 28]
