"""Observed times in TIDES's table trips_performed."""

import pytest

from tests.readers.helpers import FEED, FREQUENCIES, feed, lines, notes, read

ROW = {
    "service_date": "2027-03-01",
    "trip_id_performed": "p",
    "trip_id_scheduled": "out",
    "route_id": "r",
    "trip_start_stop_id": "A",
    "trip_end_stop_id": "B",
    "schedule_trip_start": "",
    "actual_trip_start": "2027-03-01T08:00:00",
    "actual_trip_end": "2027-03-01T08:33:00",
    "trip_type": "In service",
    "schedule_relationship": "Scheduled",
}


def observed(*changes, files=FEED):
    rows = (",".join((ROW | each).values()) for each in changes)
    return read(files | {"trips_performed.csv": lines(",".join(ROW), *rows)})


def times(start, end):
    return {"actual_trip_start": start, "actual_trip_end": end}


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2027-03-28T01:50:00+01:00", "2027-03-28T03:23:00+02:00"),
        ("2027-10-31T02:50:00+0200", "2027-10-31T02:23:00+0100"),
        ("2027-03-01 08:00:00+08", "2027-03-01 08:33:00.000+08"),
        ("2027-03-01T08:00:00+08:00", "2027-03-01 00:33:00 UTC"),
    ],
)
def test_offsets_are_read(start, end):
    assert observed(times(start, end)).trips[0].overrun == 3


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"trip_end_stop_id": "M"}, {"trip_start_stop_id": "M"}),
        ({"trip_end_stop_id": ""}, {"trip_start_stop_id": ""}),
    ],
)
def test_parts_of_a_trip_are_not_whole_trips(first, second):
    day = {"service_date": "2027-03-02"}
    timetable = observed(
        {},
        day | first | times("2027-03-02T08:00:00", "2027-03-02T08:10:00"),
        day | second | times("2027-03-02T08:20:00", "2027-03-02T08:40:00"),
    )
    assert timetable.trips[0].overrun == 3
    assert "only parts of their trips, and were not used: rows 3, 4" in notes(timetable)


def test_stops_that_are_numbered_in_another_way_say_nothing():
    assert observed({"trip_start_stop_id": "71", "trip_end_stop_id": "72"}).trips[0].overrun == 3


@pytest.mark.parametrize(
    "other",
    [
        {"trip_id_scheduled": ""},
        {"trip_id_scheduled": "NA"},
        {"trip_type": "Deadhead"},
        {"schedule_relationship": "Canceled"},
    ],
)
def test_a_row_that_is_no_scheduled_trip_is_named(other):
    timetable = observed({}, other | {"actual_trip_end": "2027-03-01T08:05:00"})
    assert timetable.trips[0].overrun == 3
    assert "was not used: row 3." in notes(timetable)


@pytest.mark.parametrize("start", ["", "2027-03-01T18:00:00+08:00", "2027-03-01T10:00:00Z"])
def test_a_repeating_trip_is_matched_by_its_start(start):
    files = feed(frequencies=[FREQUENCIES, "out,08:00:00,19:00:00,36000"])
    files["agency.txt"] = files["agency.txt"].replace("UTC", "Asia/Taipei")
    evening = times("2027-03-01T18:02:00", "2027-03-01T18:42:00") | {"schedule_trip_start": start}
    overruns = {trip.id: trip.overrun for trip in observed({}, evening, files=files).trips}
    assert 3 < overruns["out@08:00"] < overruns["out@18:00"] < 10


def test_the_table_may_be_a_text_file_among_the_feeds():
    table = lines(",".join(ROW), ",".join(ROW.values()))
    assert read(FEED | {"trips_performed.txt": table}).trips[0].overrun == 3
