import re
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from lifetest import LifetestError, read_sample

ROWS = [["Hours", "Status"], [410, "F"], [655, "F"], [1000, "S"], [1000, "S"]]


@pytest.fixture
def book():
    return openpyxl.Workbook()


def filled(sheet, rows):
    for row in rows:
        sheet.append(row)
    return sheet


@pytest.fixture
def load(book, tmp_path):
    def saved_and_read(**options):
        book.save(tmp_path / "book.xlsx")
        return read_sample(tmp_path / "book.xlsx", **options)

    return saved_and_read


@pytest.mark.parametrize("style", ["[h]:mm", "h:mm"])
def test_durations_are_read_in_hours(book, load, style):
    sheet = filled(book.active, [["Unit", "Run time"], [1, 410.5 / 24], [2, 0.25], [3, 2000 / 24]])
    for cell in sheet["B"][1:]:
        cell.number_format = style
    sample = load()
    assert sample.time == pytest.approx([410.5, 6, 2000]) and "in hours" in sample.notes[1]


def test_dates(book, load):
    start = datetime(2020, 1, 5)
    filled(book.active, [["Start", "End"], *([start, start + timedelta(d)] for d in (3, 40.5))])
    assert list(load(time_unit="days").time) == [3, 40.5]


def test_a_formula_needs_its_saved_value(book, load, tmp_path):
    filled(book.active, [["Start", "End"], [100, 200], [200, "=A3+100"], [300, '=""']])
    with pytest.raises(LifetestError, match="the formula in B3 has no saved value"):
        load()
    # As a spreadsheet would save it.
    with (
        zipfile.ZipFile(tmp_path / "book.xlsx") as old,
        zipfile.ZipFile(tmp_path / "s.xlsx", "w") as new,
    ):
        for name in old.namelist():
            text = re.sub(
                r"A3\+100</f><v ?(/>|></v>)", "A3+100</f><v>300</v>", old.read(name).decode()
            )
            new.writestr(name, text.replace('<c r="B4"', '<c r="B4" t="str"'))
    assert str(read_sample(tmp_path / "s.xlsx")).endswith("(2 interval-censored), 1 survivors")


def test_an_unsaved_formula_in_a_column_that_is_not_needed(book, load):
    filled(book.active, [["Hours", "Extra"], [410, "=A2*2"], [655, "=A3*2"]])
    assert load(ignore_column="Extra").units == 2


def test_a_merged_cell_holds_for_each_of_its_rows(book, load):
    sheet = filled(book.active, [["Life test"], *ROWS])
    for area in ("A1:B1", "B3:B4", "A5:A6", "B5:B6"):
        sheet.merge_cells(area)
    sample = load()
    assert list(sample.time) == [410, 655, 1000, 1000] and list(sample.kind) == [0, 0, 1, 1]


def test_a_time_merged_across_start_and_end_is_exact(book, load):
    filled(book.active, [["Start", "End"], [100, 200], [250], [300]]).merge_cells("A3:B3")
    assert list(load().to_frame().status) == ["interval", "failed", "censored"]


def test_a_merged_count_is_not_multiplied(book, load):
    filled(book.active, [["Hours", "Count"], [410, 5], [655]]).merge_cells("B2:B3")
    with pytest.raises(LifetestError, match="the count in B2 is merged"):
        load()


def test_a_hidden_sheet_never_wins(book, load):
    filled(book.active, [["Laufzeit"], [5], [7]])
    filled(book.create_sheet("Old"), ROWS).sheet_state = "hidden"
    assert list(load().time) == [5, 7] and "hidden, and not read: Old" in load().notes[1]
    assert load(sheet="old").units == 4
    book.active.delete_rows(2, 2)
    with pytest.raises(LifetestError, match="only hidden sheets hold data: Old"):
        load()


def test_hidden_rows_get_a_note(book, load):
    filled(book.active, ROWS).row_dimensions[3].hidden = True
    assert load().units == 4 and "rows are included: 1, from row 3" in load().notes[1]


@pytest.mark.parametrize("style", ['0"+"', '">"0', '0" (runout)"', "0\\+"])
def test_a_format_that_shows_a_survivor(book, load, style):
    sheet = filled(book.active, [["Hours"], [410], [1000.5]])
    sheet["A2"].number_format, sheet["A3"].number_format = "[>5]0.00E+00", style
    assert (list(load().time), list(load().kind)) == ([410, 1000.5], [0, 1])


def test_comments_get_a_note(book, load):
    filled(book.active, ROWS)["A3"].comment = openpyxl.comments.Comment("rig fault", "")
    assert "count for nothing: 1, from A3" in load().notes[1]


def test_a_total_with_no_saved_value_can_be_left_out(book, load):
    filled(book.active, [*ROWS, ["=SUM(A2:A5)"]])
    with pytest.raises(LifetestError, match="--summary-rows 6"):
        load()
    assert load(summary_rows=6).units == 4
