import datetime

import pytest

from tests.readers.helpers import HEADERS, lines, notes, read, refusal, runs, to_xlsx


def test_trip_that_wraps_at_midnight_ends_past_24():
    timetable = read(lines(HEADERS, "A,B,23:40,00:20"))
    assert runs(timetable) == ["A B 23:40 24:20"]
    assert "after midnight" in notes(timetable)


def test_night_trips_follow_the_evening_if_the_clock_wraps():
    timetable = read(lines(HEADERS, "A,B,06:00,06:30", "A,B,23:40,00:20", "B,A,00:30,01:00"))
    assert runs(timetable)[2] == "B A 24:30 25:00"


def test_day_start_moves_earlier_trips_to_the_end():
    timetable = read(lines(HEADERS, "A,B,02:00,02:30", "B,A,03:00,03:30"), day_start="03:00")
    assert runs(timetable) == ["A B 26:00 26:30", "B A 03:00 03:30"]


def test_twelve_hour_clock_without_pm_is_doubted():
    assert "1:00 PM" in notes(read(lines(HEADERS, "A,B,12:10,12:40", "B,A,1:10,1:40")))


def test_decimal_hours_are_not_guessed_at():
    assert "not a clear time" in str(refusal(lines(HEADERS, "A,B,6.25,6.5")))


def test_column_of_dates_is_not_taken_for_the_times():
    day = datetime.date(2027, 3, 1)
    rows = [["From", "To", "Departure", "Dep time", "Arr time"], ["A", "B", day, "6:00", "7:00"]]
    assert runs(read({"a.xlsx": to_xlsx({"x": rows})})) == ["A B 06:00 07:00"]


def test_slip_in_the_arrival_date_is_not_a_trip_of_a_month():
    text = lines(HEADERS, "A,B,2027-03-01 06:00,2027-04-01 07:00")
    assert "more than three days" in str(refusal(text))


@pytest.mark.parametrize(
    "cell", ["90", "1:30", "１：３０", "1h30", "1 h 30 min", "1小時30分", "1.5 h"]
)
def test_run_time_in_any_form(cell):
    assert runs(read(lines("from,to,dep,duration", f"A,B,6:00,{cell}"))) == ["A B 06:00 07:30"]


def test_fraction_of_a_day_read_as_minutes_is_doubted():
    assert "only seconds" in notes(read(lines("from,to,dep,duration", "A,B,6:00,0.03125")))


def test_times_in_chinese_words():
    assert runs(read(lines(HEADERS, "A,B,6點05分,8時5分"))) == ["A B 06:05 08:05"]


def test_minutes_and_seconds_read_as_hours_are_doubted():
    assert "20 hours or more" in notes(read(lines("from,to,dep,duration", "A,B,6:00,45:00")))
