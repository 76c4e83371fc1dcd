import openpyxl
import pytest

from lifetest import LifetestError, read_sample
from lifetest.base import limits

CLEAN = "time,status,count\n22.5,failed,1\n1250,failed,2\n1300,censored,3\n"
EXPECTED = {(22.5, "failed"): 1, (1250, "failed"): 2, (1300, "censored"): 3}


def content(sample):
    return sample.to_frame().groupby(["time", "status"])["count"].sum().to_dict()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("Prüfung 7\n\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r").upper(),
        CLEAN.replace(",", "  "),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Life test,,\nUnits,6,\n,,\n" + CLEAN.replace("\n", "\n,,\n"),
        "# exported\n" + CLEAN + "# end\n",
        "Time (h);State;Qty\n22,5;F;1\n1.250;F;2\n1 300;S;3\n",
        'id,Time [h],note,Status,n\n1,22.5,"a, b",F,1\n2,"1,250",,F,2\n3,"1,300",x,C,3\n',
        "time,status,count\n(h),,\n22.5,1,1\n1250,1,2\n1300,0,3\n",
        "hours,censored,frequency\n22.5,0,1\n1250,0,2\n1300,1,3\n",
        "miles,failed,count\n22.5,TRUE,1\n1250,TRUE,2\n1300,FALSE,3\n",
        "time,event,count\n22.5,T,1\n1250,T,2\n1300,F,3\n",
        "x,c,n\n22.5,0,1\n1250,0,2\n1300,1,3\n",
        "start,end,count\n22.5,22.5,1\n1250,1250,2\n1300,,3\n",
        "Laufzeit,Befund\n22.5,F\n1250,F\n1250,F\n1300,S\n1300,S\n1300,S\n",
        "time,count\n22.5,1\n1250,2\n1300+,3\n",
        "22.5,F\n1250,F\n1250,F\n1300,S\n1300,S\n1300,S\n",
        "22.5, 1250, 1250, 1300+,\n1300+ and 1300+.",
        "22,5; 1250; 1250; 1300+; 1300+; 1300+",
        "[22.5,1250,1250,1300+,1300+,1300+]",
        "Time (h)\n22,5\n1 250\n1 250\n1300+\n1300+\n1300+\n",
    ],
    ids=range(25),
)
def test_layouts_give_the_clean_result(write, text):
    assert content(read_sample(write(text))) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("time,c,count\n22.5,0,1\n1250,0,2\n1300,1,3\n", "--failed-code", {"failed_code": "0"}),
        ("time,code,count\n22.5,1,1\n1250,1,2\n1300,0,3\n", "--failed-code", {"failed_code": "1"}),
        (
            "time,status,count\n22.5,2,1\n1250,2,2\n1300,1,3\n",
            "--failed-code",
            {"failed_code": "2"},
        ),
        (
            "time,status (0=failed),count\n22.5,0,1\n1250,0,2\n1300,1,3\n",
            "--failed-code",
            {"failed_code": "0"},
        ),
        (
            "time,broke,count\n22.5,1,1\n1250,1,2\n1300,0,3\n",
            "--status-column",
            {"failed_code": "1"},
        ),
        (
            "time,Zustand,count\n22.5,defekt,1\n1250,defekt,2\n1300,intakt,3\n",
            "--status-column",
            {"status_column": "Zustand", "failed_code": "defekt"},
        ),
        (
            "hours,miles,status,count\n1,22.5,F,1\n2,1250,F,2\n3,1300,S,3\n",
            "--time-column",
            {"time_column": "Miles"},
        ),
        (
            "22.5,1,1\n1250,1,2\n1300,0,3\n",
            "--time-column 1",
            {"time_column": "1", "status_column": "2", "count_column": "3", "failed_code": "1"},
        ),
        (
            "time\tstatus\tcount\n22,500\tF\t1\n1250\tF\t2\n1300\tS\t3\n",
            "--decimal",
            {"decimal": ","},
        ),
        ("22,5\n1250,0\n1250,0\n1300,0+\n1300,0+\n1300,0+\n", "--decimal", {"decimal": ","}),
    ],
    ids=range(10),
)
def test_ambiguity_names_the_option_that_settles_it(write, text, message, options):
    with pytest.raises(LifetestError, match=message):
        read_sample(write(text))
    assert content(read_sample(write(text), **options)) == EXPECTED


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,failed,1", "a failure at time 0"),
        ("-3,failed,1", "the time is negative"),
        ("abc,failed,1", "the time 'abc' is not a number"),
        ("nan,failed,1", "the time is missing"),
        (",failed,1", "the time is missing"),
        ("5,,1", "the status is missing"),
        ("5,faild,1", "the status 'faild'"),
        ("5,failed,1.5", "the count must be"),
        ("5+,failed,1", r"a '\+' marks a survivor"),
        ("1,250,failed,1", "4 values stand under 3"),
        ('"2,5",failed,1', "the time '2,5' is not a number with '.'"),
        ('5,failed,"1', "a quote is never closed"),
    ],
)
def test_a_bad_value_is_reported_with_its_row(write, row, message):
    with pytest.raises(LifetestError, match=f"data.csv: row 7: {message}"):
        read_sample(write(f"A title\n{CLEAN}\n{row}\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("time,status\n", "no numbers"),
        ("time,status\nabc,failed\n5,failed\n", "row 2"),
        ("time\nabc\n5\n6\n", "row 2"),
        ("N/A\n5\n6\n", "row 1"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (b"PK\x03\x04 broken", "xlsx"),
        ("start,stop,event\n1,5,1\n2,6,0\n", "delayed entry"),
        ("entry,time\n1,5\n2,6\n", "truncated"),
    ],
    ids=range(9),
)
def test_files_that_cannot_be_used(write, text, message):
    with pytest.raises(LifetestError, match=message):
        read_sample(write(text))


def test_a_harmless_word_in_its_name_does_not_hide_a_status_column(write):
    rows = "5,1\n6,1\n9,0\n"
    assert read_sample(write(f"time,machine\n{rows}")).failures == 3
    with pytest.raises(LifetestError, match="--status-column"):
        read_sample(write(f"time,machine failed\n{rows}"))


def test_intervals_with_open_ends(write):
    sample = read_sample(write("Start,End\n0,5\n*,6\n5,9\n9,inf\n"))
    assert list(sample.to_frame().status) == ["left", "left", "interval", "censored"]
    assert content(read_sample(write(sample.to_frame().to_csv(index=False)))) == content(sample)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "test.xlsx"
    book.active.append(["Notes on the test"])
    sheet = book.create_sheet("Run 1")
    for row in (
        ["Run 1"],
        [],
        [None, "Time (h)", "Status", "Count"],
        [None, 22.5, "F", 1],
        [None, "1250", "F", 2],
        [None, 1300, "S", 3],
    ):
        sheet.append(row)
    book.save(path)
    assert content(read_sample(path)) == EXPECTED
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(LifetestError, match="--sheet"):
        read_sample(path)
    assert content(read_sample(path, sheet="run 1")) == EXPECTED


@pytest.mark.parametrize("limit", ["FILE_BYTES", "FILE_ROWS", "SAMPLE_UNITS"])
def test_limits(write, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(LifetestError, match="over the limit"):
        read_sample(write(CLEAN))


@pytest.mark.parametrize("text", ["time,count\n" + "5,1\n\n" * 4, "time\n" + "5\n" * 4])
def test_too_many_rows_are_refused_before_any_is_split(write, monkeypatch, text):
    monkeypatch.setattr(limits, "FILE_ROWS", 4)
    assert read_sample(write(text)).units == 4
    monkeypatch.setattr(limits, "FILE_ROWS", 3)
    for slow in ("build_table", "_list_table"):
        monkeypatch.setattr(f"lifetest.reading.text.{slow}", None)
    with pytest.raises(LifetestError, match="rows: 4 is over the limit of 3"):
        read_sample(write(text))


def test_a_missing_value_among_aligned_tabs(write):
    rows = "410\tF\t1\n" * 250
    with pytest.raises(LifetestError, match="row 252: one of its 3 values is missing"):
        read_sample(write(f"Hours\tEvent\t\tCount\n{rows}655\t\t2\n"))
