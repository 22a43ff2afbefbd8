"""What spreadsheets hide, day types, odd times, and formats that are not read."""

import datetime
import io
import sys

import openpyxl
import pytest
from odf import opendocument, table, text

import run
from tests.readers.helpers import (
    HEADERS,
    findings,
    lines,
    notes,
    read,
    refusal,
    runs,
    to_xlsx,
    to_zip,
)
from vsp_core import InputError
from vsp_core.readers.files import load_paths
from vsp_core.readers.tables.times import plain_stamp
from vsp_core.readers.tables.weekdays import days_of

TOP = HEADERS.split(",")
OUT, BACK = ["A", "B", "6:00", "7:00"], ["B", "A", "8:00", "9:00"]


def edited(sheets, change):
    book, out = openpyxl.load_workbook(io.BytesIO(to_xlsx(sheets))), io.BytesIO()
    change(book)
    book.save(out)
    return {"a.xlsx": out.getvalue()}


def ods(*rows):
    """A cell is a text, or the attributes of one."""
    book, out, sheet = opendocument.OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="x")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            given = {"valuetype": "string"} if isinstance(cell, str) else cell
            row.addElement(element := table.TableCell(**given))
            if isinstance(cell, str):
                element.addElement(text.P(text=cell))
    book.spreadsheet.addElement(sheet)
    book.write(out)
    return {"a.ods": out.getvalue()}


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([TOP, OUT, ["#REF!"] * 4], "A3 #REF!, B3 #REF!"),
        ([[*TOP, "block"], [*OUT, "#N/A"]], "E2 #N/A"),
        ([[*TOP, "layover"], [*OUT, "=2+3"]], "no saved value: E2"),
        ([TOP, OUT, ["=A2", "=B2", "=C2", "=D2"]], "no saved value: A3, B3"),
        ([["P", "Q", "R"], ["6:00", "6:10", "#VALUE!"], *[["7:00", "7:10", "7:20"]] * 2], "C2"),
    ],
)
def test_broken_cells_are_named(rows, named):
    assert named in str(refusal({"a.xlsx": to_xlsx({"x": rows})}))


def test_broken_cell_in_an_unused_column_is_only_noted():
    timetable = read({"a.xlsx": to_xlsx({"x": [["fare", *TOP], ["#DIV/0!", *OUT]]})})
    assert runs(timetable) == ["A B 06:00 07:00"]
    assert "no saved value: A2" in notes(timetable)


def test_broken_row_of_a_grid_is_a_doubt():
    files = {"a.xlsx": to_xlsx({"x": [["P", "Q"], ["6:00", "7:00"], ["=A2", "=B2"]]})}
    assert "A3, B3" in str(findings(files).doubts[0])


def test_time_just_short_of_a_day_is_midnight_at_its_end():
    def as_time(book):
        book["x"]["C2"].number_format = "h:mm"

    files = edited({"x": [[*TOP[:3], "minutes"], ["A", "B", 1 - 2e-15, 10]]}, as_time)
    assert runs(read(files)) == ["A B 24:00 24:10"]


def test_hidden_sheet_is_left_out_and_hidden_row_is_kept():
    def hide(book):
        book["old"].sheet_state = "hidden"
        book["new & good"].row_dimensions[3].hidden = True

    timetable = read(edited({"new & good": [TOP, OUT, BACK], "old": [TOP, OUT]}, hide))
    assert len(timetable.trips) == 2
    assert "left out: old" in notes(timetable)
    assert "hidden them: 3" in notes(timetable)


def test_stray_cells_of_all_sheets_count_together():
    def stray(book):
        for sheet in book:
            sheet["T300000"] = "x"

    assert "empty cells" in str(refusal(edited({"x": [TOP, OUT], "y": [["note"]]}, stray)))


def test_ods_merges_and_late_times():
    duty = {"valuetype": "string", "stringvalue": "K", "numberrowsspanned": 2}
    late = {"valuetype": "time", "timevalue": "PT25H10M00S"}
    timetable = read(ods([*TOP, "block"], [*OUT, duty], ["B", "A", "23:50", late]))
    assert runs(timetable)[1] == "B A 23:50 25:10"
    assert [trip.current_duty for trip in timetable.trips] == ["K", "K"]


def test_ods_formula_without_a_value():
    assert "E2" in str(refusal(ods([*TOP, "layover"], [*OUT, {"formula": "of:=1+1"}])))


def test_big5_names_in_a_zip():
    data = to_zip({"WWWW.csv": "P,Q\n6:00,7:00", "HHHH.csv": "P,Q\n9:00,9:30"})
    data = data.replace(b"WWWW", "平日".encode("cp950")).replace(b"HHHH", "假日".encode("cp950"))
    assert runs(read({"a.zip": data}, where=["sheet=假日"])) == ["P Q 09:00 09:30"]


@pytest.mark.parametrize(
    "week",
    [
        "一,二,三,四,五,六,日",
        "M,T,W,T,F,S,S",
        "Mo,Tu,We,Th,Fr,Sa,Su",
        "週一,週二,週三,週四,週五,週六,週日",
    ],
)
def test_ticks_under_weekdays(week):
    table = lines(f"{HEADERS},{week}", "A,B,6:00,7:00,v,v,v,,,,", "A,B,8:00,9:00,,,,✓,v,v,v")
    assert "--where" in str(refusal(table))
    assert runs(read(table, where=["Thursday=1"])) == ["A B 08:00 09:00"]


@pytest.mark.parametrize(("day", "hours"), [("Mon-Fri", [6, 8]), ("Sat", [7, 8]), ("週二", [6, 8])])
def test_day_types_that_cover_the_chosen_day(day, hours):
    rows = "A,B,6:00,6:30,Mon-Fri", "A,B,7:00,7:30,Weekends", "A,B,8:00,8:30,每日"
    trips = read(lines(f"{HEADERS},Day", *rows), where=[f"Day={day}"]).trips
    assert [trip.departure // 3600 for trip in trips] == hours


@pytest.mark.parametrize(
    ("words", "days"),
    [
        ("週一至週五", {0, 1, 2, 3, 4}),
        ("Sat & Sun", {5, 6}),
        ("Fridays to Monday", {4, 5, 6, 0}),
        ("1010000", {0, 2}),
        ("Daily except Sunday", set()),
    ],
)
def test_days_of_words(words, days):
    assert days_of(words) == days


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("715a", 435),
        ("1210a", 10),
        ("1210p", 730),
        ("1240x", 1480),
        ("205x", 1565),
        ("02:00(隔日)", 1560),
        ("2:00 (next day)", 1560),
        ("2:00 (PM)", 840),
        ("★7:15", 435),
        ("7:15①", 435),
        ("7:15 S", 435),
        (datetime.time(7, 15), 435),
        ("307A", None),
        ("7:15(+2)", None),
        ("7:15(前日)", None),
        ("7:15-7:45", None),
    ],
)
def test_times(cell, minutes):
    stamp = plain_stamp(cell)
    assert (stamp and stamp.seconds / 60) == minutes


def test_capital_suffixes_are_times_in_a_column_of_them():
    assert runs(read("From,Start,End,To\nA,1150A,110P,B")) == ["A B 11:50 13:10"]


def test_marks_are_listed():
    table = lines(HEADERS, "A,B,6:00(日),7:00#")
    assert runs(read(table)) == ["A B 06:00 07:00"]
    assert "#, (日)" in str(findings(table).doubts[0])


@pytest.mark.parametrize(
    ("name", "data", "kind"),
    [
        ("a.xml", '<?xml version="1.0"?><TransXChange/>', "TransXChange"),
        ("a.xml", "<PublicationDelivery/>", "NeTEx"),
        ("a.x10", "mod; DD.MM.YYYY; HH:MM:SS; free\ntbl; REC_FRT\n", "VDV-452"),
        ("a.pdf", "%PDF-1.4", "PDF"),
    ],
)
def test_other_formats_are_named(name, data, kind, tmp_path):
    assert kind in str(refusal({name: data}))
    assert kind in str(refusal({"a.zip": to_zip({name: data, "readme.txt": "Hello"})}))
    assert len(read({"a.zip": to_zip({name: data, "b.csv": "P,Q\n6:00,7:00"})}).trips) == 1
    (tmp_path / name).write_text(data)
    with pytest.raises(InputError, match=kind):
        load_paths([tmp_path])


def test_python_without_wheels_is_told_which_work(monkeypatch, tmp_path):
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path / "environment")
    monkeypatch.setattr(run.venv, "create", lambda path, **_: path.mkdir())
    monkeypatch.setattr(run.subprocess, "call", lambda *_, **__: 1)
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 to 3\.14"):
        patch.setattr(sys, "version_info", (3, 15, 0))
        run.install(with_tools=False)
    assert not run.ENVIRONMENT.exists()


def test_times_in_excels_built_in_east_asian_format_are_times():
    def as_hours_and_minutes(book):
        for cell, day_share in zip(book.active[2][2:4], (8 / 24, 8.75 / 24), strict=True):
            cell.value, cell._style.numFmtId = day_share, 32

    (trip,) = read(edited({"x": [TOP, OUT]}, as_hours_and_minutes)).trips
    assert (trip.departure, trip.arrival) == (8 * 3600, 8 * 3600 + 45 * 60)
