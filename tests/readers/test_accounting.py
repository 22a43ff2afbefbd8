"""Every cell is used, harmless or doubted, and a reading must make sense as a whole."""

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.readers.helpers import HEADERS, calls, feed, lines, notes, read, to_csv
from vsp_core import InputError
from vsp_core.model.units import clock

OUT, BACK = "Ash,Oak,7:00,7:25", "Oak,Ash,7:30,7:55"


def doubts(files, **options):
    return " ".join(map(str, read(files, **options).doubts))


@pytest.mark.parametrize(
    ("header", "values", "content"),
    [
        ("Hjem", ("9:00", "9:30"), "more times"),
        ("", ("9:00", ""), "more times"),
        ("Hjem", ("900", "930"), "more times"),
        ("Remark", ("also at 9:00", ""), "more times"),
        ("Remark", ("", "15分鐘一班"), "headways"),
        ("Intervall", ("10", "15"), "headways"),
        ("Status", ("OK", "Cancelled"), "cancellations"),
        ("Buses", ("1", "2"), "numbers of trips or buses"),
        ("Peak", ("midday", "PM"), "AM and PM"),
    ],
)
def test_a_column_that_could_change_the_trips_is_doubted_until_settled(header, values, content):
    text = lines(f"{HEADERS},{header}", f"{OUT},{values[0]}", f"{BACK},{values[1]}")
    name = header or "column 5"
    assert f'"{name}" was not used, but seems to hold {content}' in doubts(text)
    assert not doubts(text, column=[f"ignore={name}"])


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Driver", ("Jo", "Al")),
        ("Fare", ("15", "30")),
        ("Kurs", ("214", "215")),
        ("Dauer hh:mm x", ("0:25", "0:25")),
        ("Edited", ("2027-01-05", "2027-01-06")),
    ],
)
def test_a_harmless_column_gets_a_note(header, values):
    timetable = read(lines(f"{HEADERS},{header}", f"{OUT},{values[0]}", f"{BACK},{values[1]}"))
    assert f"columns not used: {header}" in notes(timetable)
    assert not timetable.doubts


@pytest.mark.parametrize("words", ["and so on until", "then at these minutes past each hour", "PM"])
def test_words_between_rows_of_times_are_doubted(words):
    assert f'row 3, "{words}"' in doubts(lines("Ash,Oak", "7:00,7:25", words, "9:00,9:25"))


@pytest.mark.parametrize("words", ["dann,stündlich", ":00,:25"])
def test_words_across_a_grid_do_not_pass_for_stops(words):
    assert doubts(lines("Ash,Oak", "7:00,7:25", words, "9:00,9:25"))


@pytest.mark.parametrize("words", ["Subtotal: 1 trip", "Route 5", "Spring timetable"])
def test_totals_and_titles_between_trips_are_harmless(words):
    assert not doubts(lines("Spring timetable", f"route,{HEADERS}", f"5,{OUT}", words, f"5,{BACK}"))


def test_a_sheet_of_times_that_was_not_read_is_doubted():
    files = {"trips.csv": lines(HEADERS, OUT), "more.csv": lines("a,b,c,d", OUT, BACK)}
    assert "may be trips: more.csv" in doubts(files)


def test_time_spent_charging_is_not_taken_for_a_saving():
    text = lines(f"Activity,{HEADERS}", f"Trip,{OUT}", "Opportunity charging,Oak,Oak,7:25,8:00")
    assert "stop to charge (row 3)" in doubts(text)


def test_copies_of_trips_are_named():
    rows = [f"{block},{trip}" for block in "xy" for trip in (OUT, BACK)]
    assert "T3 = T1, T4 = T2" in doubts(lines(f"block,{HEADERS}", *rows))


def test_legs_with_one_id_are_doubted():
    assert "legs of one trip" in doubts(lines(f"id,{HEADERS}", f"1,{OUT}", "1,Oak,Yew,7:25,7:40"))


def test_a_running_time_far_from_its_routes_is_named():
    files = feed(trips=["r,wk,slip,b3"], stop_times=calls("slip", "A", "B", "03:00", "15:30"))
    assert "slip (750 min, against 30)" in doubts(files)


@pytest.mark.parametrize("last", ["Yew", "Ash Corner"])
def test_a_loop_that_ends_a_stop_short_asks_for_the_time_between_its_ends(last):
    loop = lines(f"Ash,Oak,{last}", *(f"{hour}:00,{hour}:30,{hour}:55" for hour in (7, 8, 9)))
    assert f"{last} → Ash" in doubts(loop)
    assert not doubts({"5.csv": loop, "deadheads.csv": lines("from,to,minutes", f"{last},Ash,2")})


def test_a_bus_for_each_trip_or_many_more_than_today_is_doubted():
    rows = [f"Ash,Oak,7:{minute:02},9:{minute:02}" for minute in range(12)]
    assert "at least 12 for 12 trips" in doubts(lines(HEADERS, *rows))
    blocked = (f"{row},{at % 3}" for at, row in enumerate(rows))
    assert "today they are in 3 duties" in doubts(lines(f"{HEADERS},block", *blocked))


@st.composite
def changed_tables(draw):
    """Return a good table with something added that changes its trips, and the true trips."""
    length = draw(st.integers(15, 55))
    starts = sorted(draw(st.sets(st.integers(5 * 60, 9 * 60), min_size=2, max_size=6)))
    is_grid = draw(st.booleans())
    header = draw(st.sampled_from(["", "Zq", "Kolonne 7", "其他"]))
    change = draw(st.sampled_from(["times", "halves", "headways", "words"]))
    step = draw(st.sampled_from([5, 6, 10, 12, 15, 20, 30]))
    write = draw(st.sampled_from(["{}:{:02}", "{:02}:{:02}", "{}{:02}"]))

    def time(minutes):
        return write.format(*divmod(minutes, 60))

    ends = [] if is_grid else ["Ash", "Oak"]
    top = ["Ash", "Oak"] if is_grid else HEADERS.split(",")
    rows = [[*ends, time(start), time(start + length)] for start in starts]
    true = list(starts)
    if change == "words":
        words = draw(
            st.sampled_from(["then every {} minutes", "每{}分鐘一班", "alle {} Minuten", "q{}"])
        )
        last = starts[-1] + 4 * step
        rows += [[words.format(step)], [*ends, time(last), time(last + length)]]
        return to_csv([top, *rows]), true + [starts[-1] + step * n for n in range(1, 5)], length
    if change == "times":
        later = draw(st.integers(1, 240).filter(lambda minutes: minutes != length))
        values = [time(start + later) for start in starts]
        true += [start + later for start in starts]
        if is_grid:  # A further column of times in a grid is rightly a further stop.
            values = [f"+ {clock(60 * (start + later))}" for start in starts]
    elif change == "halves":
        morning, afternoon = draw(
            st.sampled_from([("AM", "PM"), ("a.m.", "p.m."), ("上午", "下午"), ("", "pm")])
        )
        split = draw(st.integers(1, len(starts) - 1))
        values = [morning] * split + [afternoon] * (len(starts) - split)
        true = starts[:split] + [start + 720 for start in starts[split:]]
    else:
        values = [draw(st.sampled_from(["{}", "{} min", "every {} min"])).format(step)] * len(rows)
        true += [start + step for start in starts]
    at = draw(st.integers(0, len(top)))
    rows = [
        [*row[:at], value, *row[at:]]
        for row, value in zip([top, *rows], [header, *values], strict=True)
    ]
    return to_csv(rows), true, length


@seed(20)
@settings(max_examples=400, deadline=None, database=None)
@given(changed_tables())
def test_what_changes_the_trips_is_never_passed_over_in_confidence(case):
    text, departures, length = case
    try:
        timetable = read(text)
    except InputError:
        return
    found = sorted((trip.departure // 60, trip.arrival // 60) for trip in timetable.trips)
    assert timetable.doubts or found == sorted((start, start + length) for start in departures)
