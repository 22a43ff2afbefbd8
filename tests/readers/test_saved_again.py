"""The samples, saved again as people save them, give the clean files' timetable."""

import csv
import datetime
import io
import re
from functools import cache

import pytest

from tests.readers.helpers import content, read, to_csv, to_ods, to_xls, to_xlsx, to_zip
from vsp_core import load_sample, read_timetable
from vsp_core.model.units import parse_clock
from vsp_core.readers.samples import SAMPLES, sample_files
from vsp_core.writers.tables import as_csv, clean_tables, rows_of


@cache
def clean(name):
    return content(load_sample(name))


@pytest.fixture(params=["three-depots", "single-depot"])
def sample(request):
    return request.param


def tables_of(name):
    return {
        file.name.removesuffix(".csv"): list(csv.reader(io.StringIO(file.data.decode("utf-8-sig"))))
        for file in sample_files(name)
    }


def csv_files(tables, **dialect):
    return {f"{name}.csv": to_csv(rows, **dialect) for name, rows in tables.items()}


def with_cells(tables, pattern, change):
    def changed(cell):
        return change(cell) if isinstance(cell, str) and re.fullmatch(pattern, cell) else cell

    return {name: [list(map(changed, row)) for row in rows] for name, rows in tables.items()}


def with_times(tables, write):
    return with_cells(tables, r"\d\d:\d\d", lambda cell: write(*map(int, cell.split(":"))))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp950", "gb18030"]
)
def test_encoding_is_detected(sample, encoding):
    files = {name: text.encode(encoding) for name, text in csv_files(tables_of(sample)).items()}
    assert content(read(files)) == clean(sample)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ("室蘭駅前", "東町ターミナル")),
        ("cp1252", ("Gare de l’Est", "Münchner Straße")),
        ("cp950", ("許厝", "臺中車站")),
        ("gb18030", ("广州东站", "天河客运站")),
    ],
)
def test_two_names_are_enough_to_tell_a_legacy_encoding(encoding, names):
    text = f"from,to,dep,arr\n{names[0]},{names[1]},6:00,7:00\n"
    assert tuple(place.id for place in read(text.encode(encoding)).places) == names


@pytest.mark.parametrize("first_line", ["", "sep={}\r\n"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_delimiters_with_decimal_commas(sample, delimiter, first_line):
    tables = with_cells(tables_of(sample), r"\d+\.\d+", lambda cell: cell.replace(".", ","))
    files = csv_files(tables, delimiter=delimiter)
    files = {name: first_line.format(delimiter) + text for name, text in files.items()}
    assert content(read(files)) == clean(sample)


@pytest.mark.parametrize(
    ("name", "save"), [("a.xlsx", to_xlsx), ("a.xls", to_xls), ("a.ods", to_ods)]
)
def test_untidy_workbook_with_sheets_of_any_name(name, save):
    tables = with_cells(tables_of("three-depots"), r"\d+\.\d+", float)
    tables = with_times(tables, lambda h, m: datetime.time(h, m) if h < 24 else f"{h}:{m:02}")
    sheets = {"Read me": [["Ask the planning office."]]}
    for number, rows in enumerate(tables.values()):
        body = [["", *row[:2], "", *row[2:]] for row in rows]
        sheets[f"Sheet{number}"] = [
            ["Winter 2027"],
            [""],
            *body[:5],
            [""],
            *body[5:],
            ["", "Total"],
        ]
    assert content(read({name: save(sheets)})) == clean("three-depots")


def test_title_blank_rows_and_total_in_csv(sample):
    tables = tables_of(sample)
    headers, *rows = tables["trips"]
    total = ["Total", "", "", "", "", "", "6435"]
    tables["trips"] = [["Timetable, winter"], [], headers, *rows[:9], [], *rows[9:], total]
    assert content(read(csv_files(tables))) == clean(sample)


@pytest.mark.parametrize(
    "headers",
    [
        "TRIP_ID,ROUTE,ORIGIN,DESTINATION,DEPARTURE,ARRIVAL,DISTANCE_KM,CURRENT_DUTY,VIA",
        "Trip No.,Line,From,To,Dep. Time,Arr. Time,Distance (km),Block,Via",
        "Trip,Route #,Origin station,Destination name,Scheduled departure,Planned arrival,km,Duty,Via",
        "班次編號,路線名稱,起站,迄站,發車時間,到站時間,里程(公里),勤務,經由",
    ],
)
def test_everyday_headers(headers):
    tables = tables_of("three-depots")
    tables["trips"][0] = headers.split(",")
    assert content(read(csv_files(tables))) == clean("three-depots")


@pytest.mark.parametrize(("header", "per_km"), [("Distance (m)", 1000), ("Miles", 1 / 1.609344)])
def test_unit_is_read_from_the_header(header, per_km):
    tables = tables_of("three-depots")
    tables["trips"][0][6] = header
    for row in tables["trips"][1:]:
        row[6] = f"{float(row[6]) * per_km:.12f}"
    assert content(read(csv_files(tables))) == clean("three-depots")


def full_width(text):
    return "".join(chr(ord(char) + 0xFEE0) for char in text)


def dated(hour, minute):
    return datetime.datetime(2027, 3, 1) + datetime.timedelta(hours=hour, minutes=minute)


TIMES = {
    "6:05": lambda h, m: f"{h}:{m:02}",
    "605": lambda h, m: f"{h}{m:02}",
    "06.05": lambda h, m: f"{h:02}.{m:02}",
    "6:05 PM": lambda h, m: f"{h % 12 or 12}:{m:02} {'AM' if h % 24 < 12 else 'PM'}",
    "下午 6:05:00": lambda h, m: f"{'上午' if h % 24 < 12 else '下午'} {h % 12 or 12}:{m:02}:00",
    "full width": lambda h, m: full_width(f"{h:02}:{m:02}"),
    "ISO date": lambda h, m: dated(h, m).isoformat(),
    "local date": lambda h, m: dated(h, m).strftime("%d/%m/%Y %H:%M"),
}


@pytest.mark.parametrize("form", TIMES)
def test_times_as_people_type_them(sample, form):
    assert content(read(csv_files(with_times(tables_of(sample), TIMES[form])))) == clean(sample)


def test_all_of_excels_time_types_in_one_column():
    def write(hour, minute):
        length = datetime.timedelta(hours=hour, minutes=minute)
        as_time = datetime.time(hour, minute) if hour < 24 else length
        return [length, as_time, f"{hour}:{minute:02}", (hour + minute / 60) / 24][minute // 5 % 4]

    book = to_xlsx(with_times(tables_of("three-depots"), write))
    assert content(read({"a.xlsx": book})) == clean("three-depots")


def test_deadheads_as_a_matrix(sample):
    tables = tables_of(sample)
    listed = {(row[0], row[1]): row for row in tables.pop("deadheads")[1:]}
    ids = [row[0] for row in tables["places"][1:]]
    for corner, at in (("minutes", 2), ("km", 3)):
        body = [[a, *(listed[a, b][at] if a != b else "-" for b in ids)] for a in ids]
        tables[f"table {at}"] = [[corner, *ids], *body]
    assert content(read(csv_files(tables))) == clean(sample)


def test_run_times_in_place_of_arrivals(sample):
    tables = tables_of(sample)
    tables["trips"][0][5] = "Run time (min)"
    for row in tables["trips"][1:]:
        row[5] = (parse_clock(row[5]) - parse_clock(row[4])) // 60
    assert content(read(csv_files(tables))) == clean(sample)


def test_tables_in_a_zip_or_a_folder(sample, tmp_path):
    files = csv_files(tables_of(sample))
    packed = {f"plan/{name}": text for name, text in files.items()} | {"plan/._trips.csv": b"\0\5"}
    assert content(read({"plan.zip": to_zip(packed)})) == clean(sample)
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode())
    assert content(read_timetable(tmp_path)) == clean(sample)


def converted(timetable):
    return {f"{name}.csv": as_csv(rows_of(each)) for name, each in clean_tables(timetable).items()}


@pytest.mark.parametrize("name", SAMPLES)
def test_clean_tables_read_back_as_the_same_timetable(name):
    assert content(read(converted(load_sample(name)))) == clean(name)


def test_absurd_estimate_for_a_misplaced_place_reads_back():
    places = "id,lat,lon\nA,50,8\nB,50,8.1\nC,5,8"
    first = read({"trips.csv": "from,to,dep,arr\nA,B,6:00,7:00", "places.csv": places})
    assert content(read(converted(first))) == content(first)


def test_awkward_text_comes_back_unchanged():
    first = read("route,from,to,dep,arr\n=1+1,007,NA,6:00,7:00\n-x,NA,Total,8:00,9:00\n")
    assert [trip.route for trip in first.trips] == ["=1+1", "-x"]
    assert b"'=1+1" in converted(first)["trips.csv"]
    assert content(read(converted(first))) == content(first)
