"""What a sheet shows beyond its values: formats, formulas, merged cells and hidden parts."""

from datetime import datetime, time

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from lifetest import LifetestError, read_sample
from typed_tables import lives

DATA = [["time", "status"], [3, "F"], [5, "S"], [8, "F"]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def opened(tmp_path):
    def read(book, **options):
        book.save(tmp_path / "book.xlsx")
        return read_sample(tmp_path / "book.xlsx", **options)

    return read


def test_the_note_tells_other_sheets_from_hidden_ones(opened):
    book = book_of(About=[["pumps"]], Data=DATA, Old=DATA[:2], Sums=[[4]])
    book["Old"].sheet_state = "hidden"
    note = "Read the sheet 'Data', not About, Sums; hidden, and not read: Old."
    assert opened(book).notes[1:] == [note]
    for sheet in ("OLD", 3):
        sample = opened(book, sheet=sheet)
        assert lives(sample) == "F3"
        assert sample.notes[1:] == ["Read the sheet 'Old', not About, Data, Sums."]
    book = book_of(Data=DATA, Old=DATA)
    book["Old"].sheet_state = "hidden"
    assert opened(book).notes[1:] == ["Read the sheet 'Data'; hidden, and not read: Old."]
    assert opened(book_of(Data=DATA)).notes[1:] == []


def test_the_sheet_is_named_before_what_was_assumed_in_it(opened):
    notes = opened(book_of(About=[], Data=[["Pumps"], *DATA])).notes[1:]
    assert notes == [
        "Read the sheet 'Data', not About.",
        "The rows above row 2 are read as a title.",
    ]


def test_a_number_in_a_cell_is_never_taken_for_thousands(opened):
    assert list(opened(book_of(Data=[["time"], [1.125], [230]])).time) == [1.125, 230]
    with pytest.raises(LifetestError, match="could mark decimals or thousands"):
        opened(book_of(Data=[["time"], ["1.125"], [230]]))


def test_sheets_that_leave_no_choice_or_several(opened):
    book = book_of(About=[["pumps"]], Old=DATA)
    book["Old"].sheet_state = "hidden"
    for workbook, message in (
        (book, "only hidden sheets hold data: Old;"),
        (book_of(A=[[3]], B=[[5]]), "the sheets A, B all hold data"),
        (book_of(A=[["pumps"]], B=[]), "no numbers found"),
        (book_of(A=[], B=[["pumps"]]), "the file is empty"),
    ):
        with pytest.raises(LifetestError, match=message):
            opened(workbook)


def test_marks_and_hidden_rows_are_counted_only_among_the_data(opened):
    book = book_of(Data=[["Pumps"], *DATA])
    sheet = book["Data"]
    sheet["A1"].comment = sheet["B4"].comment = Comment("look", "me")
    sheet["A5"].font, sheet["A3"].font = Font(strike=True), Font(bold=True)
    sheet.row_dimensions[3].height = 30
    for row in (1, 4, 5):
        sheet.row_dimensions[row].hidden = True
    sample = opened(book)
    assert lives(sample) == "F3 S5 F8"
    assert sample.notes[2:] == [
        "Comments and struck-out text count for nothing: 2, from B4.",
        "Hidden or filtered rows are included: 2, from row 4.",
    ]


@pytest.mark.parametrize(
    ("style", "kind"),
    [
        ('0"+"', "S"),
        ("[Red]\\>0", "S"),
        ('"≥"0', "S"),
        ('0" (runout)"', "S"),
        ("0.0", "F"),
        ('0;0"+"', "F"),
        ("[>3]0", "F"),
    ],
)
def test_a_number_format_may_mark_a_survivor(opened, style, kind):
    book = book_of(Data=[["time"], [3], [5]])
    book["Data"]["A3"].number_format = style
    assert lives(opened(book)) == f"F3 {kind}5"


def test_a_merged_value_reaches_the_rows_below_it(opened):
    book = book_of(Data=[["time", "status", "lot"], [3, "F"], [5, "S"], [8], [9]])
    book["Data"].merge_cells("B3:C5")
    sample = opened(book)
    assert lives(sample) == "F3 S5 S8 S9"
    assert sample.notes == [
        "Columns: time = 'time', status = 'status'.",
        "A merged cell's value is read for each of its rows.",
    ]
    book = book_of(Data=[["time"], [3], [5]])
    book["Data"].merge_cells("A3:A5")
    assert lives(opened(book)) == "F3 F5 F5 F5"


def test_a_number_merged_across_is_both_ends_of_its_interval(opened):
    book = book_of(Data=[["lower", "upper"], [3, 4], [5]])
    book["Data"].merge_cells("A3:B3")
    sample = opened(book)
    assert (lives(sample), sample.notes[1:]) == ("I3-4 F5", [])


def test_a_formula_with_no_value_is_a_total_only_in_the_last_row(opened):
    def refusal(*cells):
        with pytest.raises(LifetestError) as caught:
            opened(book_of(Data=[["time"], *([cell] for cell in cells)]))
        return str(caught.value)

    assert "formula in A3 " in (message := refusal(3, "=A2", "=A3", 8))
    assert "--summary-rows" not in message
    assert "--summary-rows 4  if" in refusal(3, 5, "=SUM(A2:A3)")
    assert lives(opened(book_of(Data=[["time"], [3], [5], ["=A2"]]), summary_rows=4)) == "F3 F5"
    assert lives(opened(book_of(Data=[["time", "lot"], [3, "=A2"]]))) == "F3"
    assert lives(opened(book_of(Data=[["time", "v"], [3, "=A2"]]), ignore_column="v")) == "F3"


def test_a_clock_format_is_a_duration_until_1905(opened):
    cells = [["life"], [time(1, 30)], [datetime(1900, 1, 2, 6)], [datetime(1904, 12, 31)]]
    assert list(opened(book_of(Data=cells)).time) == [1.5, 54, 1827 * 24]
    dates = [["start", "end"], [datetime(1905, 1, 1), datetime(1905, 1, 8)]]
    assert lives(opened(book_of(Data=dates), time_unit="days")) == "F7"


def test_an_option_for_another_kind_of_file_gets_a_note(opened, write):
    notes = opened(book_of(Data=DATA), encoding="cp1251", as_list=True, sheet=1).notes[1:]
    assert [note.split()[0] for note in notes] == ["--encoding", "--list"]
    assert read_sample(write("3 5"), sheet=1, as_list=True, encoding="ascii").notes[1:] == [
        "--sheet has no effect on this kind of file."
    ]
