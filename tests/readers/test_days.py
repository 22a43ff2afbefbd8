"""Which trips run on each day of the week."""

import pytest

import vsp_core as vsp
from tests.readers.helpers import (
    CALENDAR,
    FEED,
    HEADERS,
    as_files,
    feed,
    findings,
    lines,
    to_xlsx,
)
from tests.readers.test_tdx import trip, trips
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.week import read_week

TICKED = lines(f"{HEADERS},Mon,Tue,Wed,Thu,Fri,Sat,Sun", "A,B,08:00,09:00,1,1,1,1,1,1,")
TICKED += lines("B,A,10:00,11:00,1,,,,1,,")


def days_in(files, **options):
    return read_week(ServiceCalendar(tuple(as_files(files)), ReadOptions(**options)))


def trips_by_day(found):
    return [len(day.timetable.trips) if day.timetable else 0 for day in found.days]


def by_type(*kinds):
    rows = (f"A,B,{8 + at:02}:00,{8 + at:02}:30,{kind}" for at, kind in enumerate(kinds))
    return lines(f"{HEADERS},day_type", *rows)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (FEED, [2, 2, 2, 2, 2, 1, 1]),
        (
            FEED | {"calendar.txt": lines(CALENDAR, "wk,0,1,1,1,1,0,0,20270301,20270314")},
            [0, 2, 2, 2, 2, 0, 0],
        ),
        (lines(HEADERS, "A,B,08:00,09:00"), [1] * 7),
        (by_type("Weekday", "Weekday", "Saturday"), [2, 2, 2, 2, 2, 1, 0]),
        (by_type("Daily", "Mon-Fri", "Friday", "Sunday and holidays"), [2, 2, 2, 2, 3, 1, 2]),
        (by_type("平日", "假日", "假日"), [1, 1, 1, 1, 1, 2, 2]),
        (TICKED, [2, 1, 1, 1, 2, 1, 0]),
        (
            {
                "days.xlsx": to_xlsx(
                    {
                        "Weekday trips": [
                            HEADERS.split(","),
                            *[["A", "B", f"0{h}:00", f"0{h}:30"] for h in "78"],
                        ],
                        "Sunday": [HEADERS.split(","), ["A", "B", "09:00", "09:30"]],
                    }
                )
            },
            [2, 2, 2, 2, 2, 0, 1],
        ),
        (trips(trip(1, A="06:00"), trip(2, A="06:45")), None),
    ],
)
def test_each_day_has_its_own_trips(files, expected):
    found = days_in(files)
    if expected is None:
        expected = [findings(files).feed.trips_by_day.get(day.date, 0) for day in found.days]
    assert trips_by_day(found) == expected
    assert [day.weekday for day in found.days] == list(range(7))


def test_the_week_is_an_ordinary_one_unless_a_date_starts_it():
    calendar = FEED["calendar.txt"].replace("20270314", "20270328")
    files = feed(calendar_dates=["service_id,date,exception_type", "wk,20270303,2"])
    files["calendar.txt"] = calendar
    assert str(days_in(files).days[0].date) == "2027-03-08"
    holiday_week = days_in(files, date="2027-03-03")
    assert trips_by_day(holiday_week) == [0, 2, 2, 1, 1, 2, 2]
    assert "No other week" in str(holiday_week.warnings[0])


def test_a_feed_of_seven_days_from_a_wednesday_has_them_all():
    calendar = lines(CALENDAR, "wk,1,1,1,1,1,1,1,20270303,20270309")
    assert trips_by_day(days_in(FEED | {"calendar.txt": calendar})) == [2] * 7


def test_a_chosen_day_type_is_one_of_seven_and_unclear_ones_are_not_guessed():
    assert trips_by_day(days_in(TICKED, where=["Sat=1"])) == [2, 1, 1, 1, 2, 1, 0]
    rivals = by_type("Weekday term", "Weekday term", "Weekday summer", "Saturday", "Fair")
    with pytest.raises(vsp.InputError, match="Several day types could be meant for Monday"):
        days_in(rivals)
    found = days_in(rivals, where=["day_type=Weekday term"])
    assert trips_by_day(found) == [2, 2, 2, 2, 2, 1, 0]
    assert "left out of it: Fair" in str(found.warnings[0])
