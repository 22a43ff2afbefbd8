"""Make files in memory, and read them."""

import csv
import datetime
import io
import zipfile
from functools import lru_cache

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from vsp_core import InputError
from vsp_core.model.units import clock
from vsp_core.readers.assembly import assemble
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files

HEADERS = "origin,destination,departure,arrival"


def as_files(files):
    """Take the text of a lone trips table, or texts and bytes by file name."""
    files = files if isinstance(files, dict) else {"trips.csv": files}
    return [
        InputFile(name, data.encode() if isinstance(data, str) else data)
        for name, data in files.items()
        if data is not None
    ]


def read(files, **options):
    options = ReadOptions(**options)
    return assemble(_reading(tuple(as_files(files)), options).draft, options)


_reading = lru_cache(read_files)


def findings(files, **options):
    return _reading(tuple(as_files(files)), ReadOptions(**options)).findings


def refusal(files, **options):
    with pytest.raises(InputError) as caught:
        read(files, **options)
    return caught.value


def notes(timetable):
    return "\n".join(map(str, timetable.warnings))


def runs(timetable):
    return [
        f"{trip.origin} {trip.destination} {clock(trip.departure)} {clock(trip.arrival)}"
        for trip in timetable.trips
    ]


def content(timetable):
    return timetable.trips, timetable.places, timetable.deadheads, timetable.vehicle_types


def lines(*rows):
    return "\n".join(rows) + "\n"


def to_csv(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def to_zip(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in as_files(files):
            archive.writestr(zipfile.ZipInfo(file.name), file.data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def to_xlsx(sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(out)
    return out.getvalue()


def to_xls(sheets):
    book, out = xlwt.Workbook(), io.BytesIO()
    as_time = xlwt.easyxf(num_format_str="h:mm")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.write(down, across, cell, *[as_time] * isinstance(cell, datetime.time))
    book.save(out)
    return out.getvalue()


def to_ods(sheets, first_row_repeats=1):
    book, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = table.Table(name=title)
        for number, cells in enumerate(rows):
            row = table.TableRow(numberrowsrepeated=1 if number else first_row_repeats)
            for value in cells:
                row.addElement(_ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def _ods_cell(value):
    if isinstance(value, datetime.time):
        return table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string") if value else table.TableCell()
    cell.addElement(text.P(text=value))
    return cell


MONDAY, TUESDAY, SATURDAY = "2027-03-01", "2027-03-02", "2027-03-06"
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs"
# A and B are 0.1 degrees of latitude apart: 11.12 km.
FEED = {
    "agency.txt": lines(
        "agency_id,agency_name,agency_url,agency_timezone", "a,Town,https://example.org,UTC"
    ),
    "routes.txt": lines("route_id,agency_id,route_short_name,route_type", "r,a,1,3"),
    "stops.txt": lines("stop_id,stop_name,stop_lat,stop_lon", "A,Alder,50,8", "B,Birch,50.1,8"),
    "calendar.txt": lines(
        CALENDAR, "wk,1,1,1,1,1,0,0,20270301,20270314", "we,0,0,0,0,0,1,1,20270301,20270314"
    ),
    "trips.txt": lines(
        "route_id,service_id,trip_id,block_id", "r,wk,out,b1", "r,wk,back,b2", "r,we,late,b1"
    ),
    "stop_times.txt": lines(
        CALLS,
        "out,08:00:00,08:00:00,A,1",
        "out,08:30:00,08:30:00,B,2",
        "back,09:00:00,09:00:00,B,1",
        "back,09:30:00,09:30:00,A,2",
        "late,23:50:00,23:50:00,A,1",
        "late,24:20:00,24:20:00,B,2",
    ),
}


def feed(**more_rows):
    """Return the small feed, with rows added to its files. A new file starts with its headers."""
    return FEED | {
        f"{name}.txt": FEED.get(f"{name}.txt", "") + lines(*rows)
        for name, rows in more_rows.items()
    }


def calls(trip_id, origin, destination, departure, arrival):
    return [
        f"{trip_id},{departure}:00,{departure}:00,{origin},1",
        f"{trip_id},{arrival}:00,{arrival}:00,{destination},2",
    ]
