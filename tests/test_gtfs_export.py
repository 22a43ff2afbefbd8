"""The feed comes back with the plan on the solved day, and with its other days as they were."""

import csv
import io
import zipfile

import pytest

import vsp_core as vsp
from tests.readers.helpers import (
    FEED,
    FREQUENCIES,
    HEADERS,
    MONDAY,
    SATURDAY,
    TUESDAY,
    as_files,
    calls,
    content,
    feed,
    lines,
    read,
    runs,
    to_zip,
)
from vsp_core.model.timetable import current_duties
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.samples import sample_files
from vsp_core.writers.gtfs import feed_with_blocks

YARD = {
    "places.csv": lines("place_id,name,lat,lon,is_depot", "Y,Yard,50.01,8,1"),
    "deadheads.csv": lines("origin,destination,minutes", "Y,A,10", "Y,B,25", "A,B,20"),
}
ONLY_MONDAY = {
    "calendar.txt": None,
    "calendar_dates.txt": lines("service_id,date,exception_type", "wk,20270301,1", "we,20270306,1"),
}
REPEATING = feed(frequencies=[FREQUENCIES, "out,6:00:00,6:40:00,1200"])
WITH_TRAM = feed(
    routes=["t,a,T,0"], trips=["t,wk,tram,b1"], stop_times=calls("tram", "A", "B", "11:00", "11:30")
)


def plan(files, date=MONDAY):
    return vsp.solve(read(files, date=date), vsp.Settings(mu=0))


def export(files, date=MONDAY):
    data = feed_with_blocks(plan(files, date), as_files(files), ReadOptions(date=date))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows(files, name, columns):
    table = csv.DictReader(io.StringIO(files[name].decode()))
    return [" ".join(row[column] for column in columns.split()) for row in table]


def duties(groups):
    return sorted(
        [(t.departure, t.arrival, t.origin, t.destination, t.km) for t in g] for g in groups
    )


@pytest.mark.parametrize(
    ("files", "other_days"),
    [
        (FEED, [TUESDAY, SATURDAY]),
        (REPEATING, [TUESDAY]),
        (WITH_TRAM, [TUESDAY]),
        (FEED | ONLY_MONDAY, [SATURDAY]),
        (REPEATING | ONLY_MONDAY, [SATURDAY]),
        (
            FEED | {"trips.txt": lines("route_id,service_id,trip_id", "r,wk,out", "r,wk,back")},
            [TUESDAY],
        ),
        (feed(calendar_dates=["service_id,date,exception_type", "we,20270301,1"]), [SATURDAY]),
        ({file.name: file.data for file in sample_files("small-gtfs")}, [TUESDAY]),
    ],
)
def test_solved_day_shows_the_plan_and_other_days_are_unchanged(files, other_days):
    exported = export(files)
    today = current_duties(read(exported, date=MONDAY).trips)
    assert duties(today.values()) == duties(duty.trips for duty in plan(files).schedule)
    for day in other_days:
        assert content(read(exported, date=day)) == content(read(files, date=day))


def test_trips_that_were_not_planned_keep_their_days_and_are_not_copied():
    exported = export(WITH_TRAM)
    for day in (MONDAY, TUESDAY):
        assert read(exported, date=day, mode=["tram"]).trips == read(WITH_TRAM, mode=["tram"]).trips
    assert exported["trips.txt"].count(b"tram") == 1


def test_service_of_one_day_changes_only_its_blocks():
    files = FEED | ONLY_MONDAY
    exported = export(files)
    changed = [file.name for file in as_files(files) if exported[file.name] != file.data]
    assert changed == ["trips.txt"]
    assert rows(exported, "trips.txt", "trip_id block_id") == [
        "out 20270301-1",
        "back 20270301-1",
        "late b1",
    ]


def test_new_ids_avoid_the_old_ones():
    exported = export(feed(trips=["r,we,out_20270301,20270301-1"]))
    assert "out_20270301_2 20270301v2-1" in rows(exported, "trips.txt", "trip_id block_id")


def test_other_files_follow_the_trips_that_they_name():
    files = feed(
        transfers=["from_trip_id,to_trip_id,transfer_type", "out,,1", "out,back,4", "back,out,4"],
        attributions=["attribution_id,trip_id", "x,out"],
        translations=["table_name,record_id", "trips,out", "stops,out"],
    )
    exported = export(files)
    assert rows(exported, "transfers.txt", "from_trip_id to_trip_id") == [
        *["out ", "out_20270301 "],
        *["out back", "out_20270301 back_20270301"],
        "back out",
    ]
    assert rows(exported, "attributions.txt", "attribution_id trip_id") == [
        "x out",
        " out_20270301",
    ]
    assert rows(exported, "translations.txt", "record_id") == ["out", "out_20270301", "out"]


def test_pattern_that_no_day_needs_is_gone_from_every_file():
    exported = export(REPEATING | ONLY_MONDAY)
    for name in ("trips.txt", "stop_times.txt", "frequencies.txt"):
        assert "out" not in rows(exported, name, "trip_id")


def test_wait_at_a_terminal_does_not_overlap_the_next_trip_of_the_block():
    waiting = FEED["stop_times.txt"].replace("out,08:30:00,08:30:00", "out,08:30:00,09:15:00")
    times = rows(
        export(FEED | {"stop_times.txt": waiting}), "stop_times.txt", "trip_id departure_time"
    )
    assert {"out 09:15:00", "out_20270301 08:30:00"} <= set(times)


def test_empty_runs_are_tods_trips_of_the_same_block():
    files = (
        feed(trips=["r,wk,again,"], stop_times=calls("again", "B", "A", "10:00", "10:30")) | YARD
    )
    exported = export(files)
    assert rows(exported, "trips_supplement.txt", "block_id TODS_trip_type") == [
        "20270301-1 pull-out",
        "20270301-1 deadhead",
        "20270301-1 pull-back",
    ]
    assert rows(exported, "stop_times_supplement.txt", "stop_id departure_time") == [
        *["Y 07:50:00", "A 08:00:00"],
        *["A 09:30:00", "B 09:50:00"],
        *["A 10:30:00", "Y 10:40:00"],
    ]
    assert rows(exported, "stops_supplement.txt", "stop_id TODS_location_type") == ["Y garage"]
    assert rows(exported, "calendar_dates_supplement.txt", "date") == ["20270301"]


def test_a_parked_bus_pulls_in_and_out_by_its_garage():
    files = (
        feed(trips=["r,wk,again,"], stop_times=calls("again", "A", "A", "16:00", "16:30")) | YARD
    )
    result = vsp.solve(read(files, date=MONDAY), vsp.Settings(goal="money"))
    with zipfile.ZipFile(
        io.BytesIO(feed_with_blocks(result, as_files(files), ReadOptions(date=MONDAY)))
    ) as archive:
        exported = {name: archive.read(name) for name in archive.namelist()}
    assert rows(exported, "stop_times_supplement.txt", "stop_id departure_time")[2:6] == [
        *["A 09:30:00", "Y 09:40:00"],
        *["Y 15:50:00", "A 16:00:00"],
    ]


def test_pull_out_before_midnight_is_on_the_eve():
    exported = export(
        feed(trips=["r,wk,owl,"], stop_times=calls("owl", "A", "A", "00:05", "00:30")) | YARD
    )
    assert rows(exported, "stop_times_supplement.txt", "departure_time")[:2] == [
        "23:55:00",
        "24:05:00",
    ]
    assert rows(exported, "calendar_dates_supplement.txt", "date") == ["20270301", "20270228"]


def test_days_can_be_planned_one_after_another_and_again():
    exported = export(export(export(FEED | YARD) | YARD, TUESDAY) | YARD)
    assert (
        rows(exported, "trips_supplement.txt", "block_id")
        == ["20270302-1"] * 2 + ["20270301v2-1"] * 2
    )
    assert runs(read(exported, date=MONDAY)) == runs(read(FEED))


def test_feed_in_another_encoding_comes_back_as_utf8():
    files = {
        name: text.replace(",A,", ",Å,").replace("\nA,", "\nÅ,").encode("cp1252")
        for name, text in FEED.items()
    }
    exported = export(files)
    assert all("Å," in exported[name].decode() for name in ("stops.txt", "stop_times.txt"))


def test_copies_do_not_repeat_a_missing_shape_or_a_doubled_calendar_row():
    trips = lines("route_id,service_id,trip_id,shape_id", "r,wk,out,gone", "r,wk,stopless,")
    exported = export(feed(calendar=[FEED["calendar.txt"].split()[1]]) | {"trips.txt": trips})
    assert rows(exported, "trips.txt", "shape_id") == ["gone", "", ""]
    assert rows(exported, "calendar.txt", "service_id").count("wk_not_20270301") == 1


def test_what_else_the_zip_holds_is_kept_and_the_bytes_repeat():
    extras = {"licence.pdf": b"%PDF", "locations.geojson": b"{}"}
    files = {"a.zip": to_zip({f"gtfs/{name}": data for name, data in (FEED | extras).items()})}
    assert extras.items() <= export(files).items()
    first, second = (
        feed_with_blocks(plan(files), as_files(files), ReadOptions()) for _ in range(2)
    )
    assert first == second
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(first)).infolist()} == {1980}


def test_tables_give_no_feed():
    table = lines(HEADERS, "A,B,6:00,7:00")
    with pytest.raises(vsp.InputError, match="only when the input is a GTFS feed"):
        feed_with_blocks(plan(table, date=None), as_files(table), ReadOptions())


def test_plan_of_another_day_is_refused():
    with pytest.raises(vsp.InputError, match="not in this feed on 2027-03-06"):
        feed_with_blocks(plan(FEED), as_files(FEED), ReadOptions(date=SATURDAY))
