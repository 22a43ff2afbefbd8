"""Adding, moving and removing depots."""

import pytest

from pages.views.depots import parse_coordinates
from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.helpers import FEED, HEADERS, lines, notes
from tests.studies import study_of
from vsp_core import InputError
from vsp_core.model.steps import CorrectDeadhead
from vsp_core.study.depots import with_depot, with_moved_depot, without_depot

# A tenth of a degree of latitude is 11.12 km, or 14.46 by road: 25 minutes, as from G to B.
TABLES = {
    "trips.csv": lines(f"{HEADERS},km", "A,B,08:00,08:30,15", "B,A,09:00,09:30,15"),
    "places.csv": lines(
        "place_id,name,lat,lon,is_depot", "A,Alder,50,8,0", "B,Birch,50.1,8,0", "G,Yard,50,8,1"
    ),
    "deadheads.csv": lines(
        "origin,destination,minutes,km,estimated", "G,A,1,0.1,1", "G,B,25,14,0", "A,B,29,14,1"
    ),
}


def depots_of(study):
    return [(depot.id, depot.lat, depot.capacity) for depot in study.timetable.depots]


def test_an_added_depot_is_estimated_again_when_moved_and_leaves_no_trace():
    study = study_of(TABLES)
    added = with_depot(study, (49.9, 8), "South")
    assert added.timetable.deadhead("South", "A") == (25 * 60, 14.46, True)
    moved = with_moved_depot(added, "South", (49.8, 8))
    # Twice as far as any known run: 25 minutes, and 0.6 of that again.
    assert moved.timetable.deadhead("South", "A") == (40 * 60, 28.91, True)
    assert without_depot(moved, "South").timetable == study.timetable


def test_a_move_replaces_a_tables_estimates_and_doubts_its_true_times():
    moved = with_moved_depot(study_of(TABLES), "G", (49.9, 8)).timetable
    # Half as far as from G to B is now: 25 × 0.5 ** 0.6 = 16.5 minutes.
    assert moved.deadhead("A", "G") == (17 * 60, 14.46, True)
    assert moved.deadhead("G", "B") == (25 * 60, 14, False)
    assert any("Yard was moved" in str(doubt) for doubt in moved.doubts)


def test_a_terminal_stays_when_its_depot_moves():
    moved = with_moved_depot(with_depot(study_of(FEED), "A", capacity=5), "A", (49.9, 8))
    assert depots_of(moved) == [("Depot 1", 49.9, 5)]
    assert moved.timetable.place("A").lat == 50
    assert depots_of(with_moved_depot(moved, "Depot 1", "B")) == [("B", 50.1, 5)]


def test_a_depot_of_the_reading_options_can_be_removed():
    assert depots_of(without_depot(study_of(FEED, depot=["Alder"]), "A")) == []


def test_a_step_of_a_removed_depot_gets_a_note():
    study = with_depot(study_of(FEED), (49.9, 8), "South")
    removed = without_depot(study.with_step(CorrectDeadhead("South", "A", 5)), "South")
    assert "South" in notes(removed.timetable)


def test_a_position_is_read_as_web_maps_copy_it():
    assert parse_coordinates("(38.0045, −122.0385)") == (38.0045, -122.0385)
    assert parse_coordinates("２３.５，120.4") == (23.5, 120.4)
    for text in "120.4, 23.5", "23.5", "23,5 120,4":
        with pytest.raises(InputError):
            parse_coordinates(text)


@pytest.mark.parametrize("name", ["timetable", "map"])
def test_a_page_adds_and_removes_depots_and_undo_names_it(name):
    session = session_of(study_of(TABLES))
    with inline_jobs():
        page = Page(session, name)
        next(box for box in page.app.text_input if "latitude" in box.label).set_value("49.9, 8")
        assert "Add the depot Depot 1" in page.press("Add").sidebar
        assert "Remove the depot Yard" in page.press("Remove").sidebar
    assert depots_of(session.study) == [("Depot 1", 49.9, None)]


def test_tables_name_places_and_say_yes_or_no():
    with inline_jobs():
        tables = Page(session_of(study_of(TABLES)), "timetable").app.dataframe
    rows = [row for table in tables for row in table.value.to_numpy().tolist()]
    assert ["Yard", "Birch", 25, 14, "No"] in rows
    assert ["Alder", "Birch", 29, 14, "Yes"] in rows
