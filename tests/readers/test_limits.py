"""Past a limit, the refusal names it, and comes before the memory is spent."""

import io
import struct
import tracemalloc
from dataclasses import replace

import openpyxl
import pytest

from tests.readers.helpers import FREQUENCIES, HEADERS, feed, lines, read, refusal, to_ods, to_zip
from vsp_core import InputError, read_timetable
from vsp_core.readers import limits


def test_too_many_trips_are_refused_before_the_rest_is_read():
    text = lines(HEADERS, *["A,B,6:00,7:00"] * 101_000, '"an open quote', "A,B,6:00,7:00")
    assert "50,000 trips" in str(refusal(text))


def test_too_many_trips_in_a_grid():
    assert "50,000 trips" in str(refusal(lines("A,B", *["6:00,7:00"] * 52_000)))


def test_only_the_chosen_day_counts(monkeypatch):
    monkeypatch.setattr(limits, "TRIPS", replace(limits.TRIPS, most=2))
    text = lines(f"{HEADERS},day", *["A,B,6:00,7:00,Mon", "A,B,6:00,7:00,Sat"] * 2)
    assert len(read(text, where=["day=Sat"]).trips) == 2


def test_day_title_beyond_the_limit_is_still_found(monkeypatch):
    monkeypatch.setattr(limits, "TRIPS", replace(limits.TRIPS, most=2))
    text = lines("Monday", HEADERS, *["A,B,6:00,7:00"] * 2, "Saturday", "A,B,9:00,10:00")
    assert len(read(text, where=["sheet=Saturday"]).trips) == 1


@pytest.mark.parametrize(
    "files",
    [
        lines(HEADERS, *(f"P{n},Q{n},6:00,7:00" for n in range(1001))),
        {"deadheads.csv": lines("from,to,minutes", *(f"P{n},Q,5" for n in range(2001)))},
        {"places.csv": lines("id,is_depot", *(f"P{n},0" for n in range(2001)))},
    ],
    ids=["trips", "deadheads", "places"],
)
def test_too_many_places(files):
    assert "2,000 places" in str(refusal(files))


def test_frequencies_are_counted_without_being_expanded():
    files = feed(frequencies=[FREQUENCIES, "out,0:00:00,999:00:00,1"])
    read(feed())  # So that no import is measured.
    tracemalloc.start()
    try:
        (fault,) = refusal(files).faults
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (fault.file, "50,000 trips" in str(fault.cause)) == ("frequencies.txt", True)
    assert peak < 20 * limits.MEGABYTE


def test_big_upload_is_refused_by_its_size(tmp_path):
    with (tmp_path / "trips.csv").open("wb") as file:
        file.truncate(201 * limits.MEGABYTE)
    with pytest.raises(InputError, match="200 MB uploaded"):
        read_timetable(tmp_path)


@pytest.mark.parametrize(("megabytes", "limit"), [(2049, "2 GB unpacked"), (201, "in one table")])
def test_zip_is_refused_by_the_size_that_it_declares(megabytes, limit):
    data = bytearray(to_zip(HEADERS))
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, megabytes * limits.MEGABYTE)
    assert limit in str(refusal({"a.zip": bytes(data)}))


def test_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["AZ1000000"] = "x"
    book.save(out)
    assert "30 million cells" in str(refusal({"a.xlsx": out.getvalue()}))


def test_repeated_rows_of_an_ods_file_are_counted():
    book = to_ods({"x": [["y"] * 40]}, first_row_repeats=1_000_000)
    assert "30 million cells" in str(refusal({"a.ods": book}))
