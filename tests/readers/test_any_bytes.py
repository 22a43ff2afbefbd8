"""Whatever the files hold, the outcome is a sound timetable or a clear error."""

import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.helpers import (
    FEED,
    FREQUENCIES,
    feed,
    lines,
    read,
    to_csv,
    to_ods,
    to_xlsx,
    to_zip,
)
from vsp_core import InputError

TABLES = {
    "trips.csv": lines(
        "id,route,from,to,dep,arr,km,block,layover,vehicle_type,via",
        "1,x,A,B,6:00,7:00,20,b,5,midi,",
        "2,x,,,23:40,,,b,,,C",
    ),
    "places.csv": lines("id,name,lat,lon,depot,capacity", "A,Alder,50,8,1,4", "B,,50.1,8,0,"),
    "deadheads.csv": lines("from,to,minutes,km", "A,B,20,14"),
    "routes.csv": lines("route,from,to,minutes", "x,B,A,40"),
    "vehicle_types.csv": lines("vehicle_type,available,cost_factor", "midi,3,0.8"),
    "matrix.csv": lines("km,A,B", "A,0,14", "B,14,0"),
    "grid.csv": lines("Route 7", "Trip,A,B,C", "g,6:00,6:10,6:20", "h,-,7:10,7:20"),
}
FULL_FEED = feed(
    frequencies=[FREQUENCIES, "out,6:00:00,7:00:00,1800"],
    calendar_dates=["service_id,date,exception_type", "we,20270302,1"],
    shapes=["shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", "s,50,8,1"],
)
WORDS = st.sampled_from(
    [
        *["", "", "A", "B", "-", "0", "1", "-1", "605", "6.05", "1,234", "1e99", "nan", "inf", "²"],
        *["6:00", "25:00", "999:00:00", "2027-03-01 06:00", "00010101", "99991231", "Total", "Sat"],
        *["from", "to", "dep", "route", "minutes", "trip_id", "out", "wk", '"', "\n", "{x}", "站"],
    ]
)
CELLS = (
    WORDS | st.floats(-1e6, 1e6) | st.booleans() | st.times() | st.dates(datetime.date(1900, 1, 1))
)

FEWER = settings(max_examples=10)
"""For feeds, which take far longer to read."""


def check(files, **options):
    try:
        timetable = read(files, **options)
    except InputError as error:
        assert all(str(fault.cause) and str(fault.remedy) for fault in error.faults)
        assert str(error)
    else:
        assert len({trip.id for trip in timetable.trips}) == len(timetable.trips) > 0
        assert all(0 <= trip.departure <= trip.arrival for trip in timetable.trips)
        assert all(
            timetable.place(t.origin) and timetable.place(t.destination) for t in timetable.trips
        )
        assert all(map(str, timetable.warnings))


def spliced(data, original):
    start = data.draw(st.integers(0, len(original)))
    end = start + data.draw(st.integers(0, 30))
    return original[:start] + data.draw(st.binary(max_size=6)) + original[end:]


@pytest.mark.parametrize("files", [TABLES, FULL_FEED], ids=["tables", "feed"])
def test_the_files_that_are_mutated_are_good(files):
    assert read(files).trips


@given(st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"sep="]), st.binary())
def test_any_bytes_as_a_table(start, rest):
    check(start + rest)


@FEWER
@given(st.sampled_from(sorted(FULL_FEED)), st.binary())
def test_any_bytes_as_a_file_of_a_feed(name, data):
    check(FULL_FEED | {name: data})


@given(st.lists(st.lists(WORDS, max_size=5), max_size=6), st.booleans())
def test_any_table_of_likely_words(rows, skip):
    check(to_csv(rows), skip_bad_rows=skip)


@given(st.lists(st.lists(CELLS, min_size=5, max_size=5), max_size=4))
def test_any_cells_of_a_workbook(rows):
    check(
        {"a.xlsx": to_xlsx({"x": [["from", "to", "dep", "arr", "km"], *rows]})}, skip_bad_rows=True
    )


def with_cells_changed(files, data):
    tables = {name: [row.split(",") for row in text.splitlines()] for name, text in files.items()}
    cells = [(row, at) for rows in tables.values() for row in rows for at in range(len(row))]
    for index, word in data.draw(
        st.lists(st.tuples(st.integers(0, len(cells) - 1), WORDS), max_size=4)
    ):
        row, at = cells[index]
        row[at] = word
    return {name: lines(*map(",".join, rows)) for name, rows in tables.items()}


def with_bytes_changed(files, data):
    name = data.draw(st.sampled_from(sorted(files)))
    return files | {name: spliced(data, files[name].encode())}


@pytest.mark.parametrize("change", [with_cells_changed, with_bytes_changed])
@given(data=st.data(), skip=st.booleans())
def test_good_tables_slightly_changed(change, data, skip):
    check(change(TABLES, data), skip_bad_rows=skip)


@pytest.mark.parametrize("change", [with_cells_changed, with_bytes_changed])
@FEWER
@given(data=st.data())
def test_good_feed_slightly_changed(change, data):
    check(change(FULL_FEED, data), skip_bad_rows=True)


SHEETS = {"x": [["from", "to", "dep", "arr"], ["A", "B", datetime.time(6), "7:00"]]}


@pytest.mark.parametrize(
    "packed", [to_zip(FEED), to_xlsx(SHEETS), to_ods(SHEETS)], ids=["zip", "xlsx", "ods"]
)
@FEWER
@given(data=st.data())
def test_damaged_archives(packed, data):
    start, patch = data.draw(st.integers(0, len(packed))), data.draw(st.binary(max_size=4))
    check({"a": packed[:start] + patch + packed[start + len(patch) :]})
