"""Whatever was assumed in reading a table is said, and nothing is said where nothing was."""

import pytest

from typed_tables import lives, sample_in

HOURS = "Durations are read in hours (--time-unit)"
DATES = "start,end / 2024-01-01,2024-01-15"


@pytest.mark.parametrize(
    ("text", "options", "notes"),
    [
        ("time,status / 3,F / 5,S", {}, []),
        ("time,status / 3,failed / 5,run out", {}, []),
        ("time,status / 3,F / 5,C", {}, ["Column 'status': c = censored, f = failed."]),
        ("time,status / 3,failed / 5,rc", {}, ["Column 'status': failed = failed, rc = censored."]),
        ("time,status / 3,failed / 5,", {"censored_code": "blank"}, ["blank = censored, failed"]),
        ("time,runout / 3, / 5,x", {}, ["Column 'runout': blank = failed, x = censored."]),
        ("time,state / 3,a / 5,b", {"failed_code": "a,z"}, ["b = censored; no row has z."]),
        ("time,state / 3,a / 5,b", {"censored_code": "a,z"}, ["b = failed; no row has z."]),
        ("Pumps / Lot 7 of May / time,status / 3,F / 5,S", {}, ["above row 3 are read as a title"]),
        ("Pumps / time,status / 3,F / 5,S", {}, ["The rows above row 2 are read as a title."]),
        ("Pumps / 3 4 5", {}, ["The rows above row 2 are read as a title."]),
        ("Pumps / hours / 3 / 5", {}, ["The rows above row 3 are read as a title."]),
        ("hours / 3 / 5", {}, []),
        ("time,status / (h),- / 3,F / 5,S", {}, ["Row 2 is read as units."]),
        ("time,status / 3,F / # a / 5,S / # b", {}, ["Comment rows skipped: 2, from row 3."]),
        ("sep=; / time;status / 3;F / # a / 5;S", {}, ["Comment rows skipped: 1, from row 4."]),
        ("time\t\tstatus / 3\tF / 5\t\t\tS", {}, ["Several tabs in a row are read as one."]),
        ("time status / 1 3.5 F / 2 5.5 S", {}, ["The first column is read as row names."]),
        ("id,time / 1,11 / 2,14 / Min,11 / Max,14", {}, ["summaries of other rows: 4, 5."]),
        ("time / 30:00 / 45:30", {}, [f"{HOURS}; 1:30 is an hour and a half"]),
        ("time / 30:00:00 / 45:30:00", {}, [f"{HOURS}."]),
        ("time (mm:ss) / 30:00 / 45:30", {}, [f"{HOURS}."]),
        ("time / 2 days / 3 days", {}, ["Durations are read in days (--time-unit)."]),
        ("hours,status / 3,F", {"time_unit": "d"}, ["'hours' is only labelled days."]),
        ("life (h),status / 3,F", {"time_unit": "d"}, ["'life (h)' is only labelled days."]),
        ("hours,status / 3,F", {"time_unit": "h"}, []),
        ("hours,status / 3,F", {"time_unit": "Cycles"}, []),
        (DATES, {"time_unit": "wk"}, ["Lives are the weeks from 'start' to 'end'."]),
        (
            DATES + " / 2024-01-01,",
            {"time_unit": "wk", "as_of": "2024-02-01"},
            ["'end'; units with no end were last seen working as of 2024-02-01."],
        ),
        ("lower,upper,failures,removed / 3,5,2,4", {}, ["leave at the end of their row's"]),
        ("time,failures,removed / 3,2,4", {}, []),
        ("time,failed,tested / 3,2,9 / 5,4,4", {}, ["Read as pass/fail inspections"]),
        ('time,status / "1,234",F', {}, ["1,234 is read with a thousands separator"]),
        ("time;status / 1,234;F", {}, ["1,234 is read with a decimal comma"]),
        ("time,status / 1.234,F", {}, []),
    ],
)
def test_the_notes_after_the_list_of_columns(text, options, notes):
    _, *found = sample_in(text, **options).notes
    assert len(found) == len(notes), found
    assert all(part in note for part, note in zip(notes, found, strict=True)), found


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("qty,hours / 2,3.5", "time = 'hours', count = 'qty'"),
        ("lot,time,v,oven / a,3,,b", "time = 'time'; not used: 'lot', 'oven'"),
        (
            "failure times,censoring times / 30.5, / ,90.5",
            "failed times = 'failure times', censored times = 'censoring times'",
        ),
    ],
)
def test_the_first_note_names_the_columns(text, note):
    assert sample_in(text).notes[0] == f"Columns: {note}."


def test_up_to_twenty_codes_are_spelled_out():
    rows = " / ".join(f"{row + 1}.5,k{row:02}" for row in range(21))
    sample = sample_in(f"time,state / {rows}", censored_code="k00")
    assert sample.notes[1].endswith("k19 = failed.") and lives(sample).count("F") == 20
