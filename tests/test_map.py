"""The lines that trips are drawn along, and the names on the map."""

import numpy as np
import pydeck
import pytest

from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.helpers import FEED, FREQUENCIES, as_files, feed, lines
from tests.studies import study_of
from vsp_core.charts.map_labels import Marker, placed_names
from vsp_core.charts.positions import Positions
from vsp_core.model.polylines import between_ends, simplified
from vsp_core.readers.gtfs.paths import read_paths

A, B = (8, 50), (8, 50.1)
# The shape starts before A, and goes round three sides of a rectangle to B.
SHAPED = FEED | {
    "trips.txt": lines(
        "route_id,service_id,trip_id,block_id,shape_id", "r,wk,out,b1,s", "r,wk,back,b2,s"
    ),
    "shapes.txt": lines(
        "shape_id,shape_pt_lon,shape_pt_lat,shape_pt_sequence",
        *("s,8,50.1,10", "s,7.9,50,1", "s,8.05,50,2", "s,8.1,50,3", "s,8.1,50.1,4"),
    ),
}


def test_a_trip_follows_its_part_of_a_shape_unless_that_runs_the_other_way():
    paths, shaped = read_paths(as_files(SHAPED), None, ["out", "back"])
    assert paths == {"out": (A, (8.1, 50), (8.1, 50.1), B), "back": (B, A)}
    assert shaped == 1


def test_without_shapes_a_repeating_trip_follows_its_stops():
    files = feed(
        stops=["C,Cedar,50.2,8.1"],
        stop_times=["out,09:00:00,09:00:00,C,3"],
        frequencies=[FREQUENCIES, "out,06:00:00,07:00:00,3600"],
    )
    assert read_paths(as_files(files), None, ["out@06:00"]) == (
        {"out@06:00": (A, B, (8.1, 50.2))},
        0,
    )


def test_a_bus_moves_along_its_shape():
    plan = study_of(SHAPED).solve().plan
    positions = Positions(plan.timetable, read_paths(as_files(SHAPED), None, ["out"])[0])
    [(_, _, at)] = positions.buses_at(plan.schedule, 8 * 3600 + 15 * 60)
    assert at == pytest.approx((8.1, 50.05))


def test_a_loop_is_kept_whole_and_only_small_bends_are_straightened():
    # 0.00002 degrees are 2 m.
    loop = np.array([(0, 0), (0.01, 0.00002), (0.02, 0), (0.02, 0.02), (0, 0)])
    assert between_ends(loop, loop[0], loop[0]).tolist() == loop.tolist()
    assert simplified(loop, 5).tolist() == loop[[0, 2, 3, 4]].tolist()
    assert simplified(loop, 1).tolist() == loop.tolist()


def test_depots_at_one_spot_have_their_names_above_and_below():
    markers = [Marker(name, A, 10, is_depot=name != "Stop") for name in ("North", "South", "Stop")]
    placed = placed_names(markers, pydeck.ViewState(*A, zoom=10), 500)
    assert {marker.name: at for marker, at in placed} == {"North": (0, -22), "South": (0, 22)}


def test_a_name_stays_within_a_narrow_map():
    # At this zoom a degree is 512 pixels. The name is 70 wide, and its dot is 128 from the middle.
    view = pydeck.ViewState(7.75, 50, zoom=np.log2(360))
    [(_, (right, _))] = placed_names([Marker("Birch Hill", A, 4, False)], view, 300)
    assert right == pytest.approx(150 - 35 - 128)


@pytest.mark.parametrize("view", ["day", "bus", "moment"])
def test_the_page_shows_today_beside_the_plan(view):
    session = session_of(study_of(SHAPED).solve())
    session.view.update(map=view, map_today=True)
    with inline_jobs():
        page = Page(session, "map")
    assert len(page.app.get("deck_gl_json_chart")) == 2
    assert "Today: " in page.text and "Plan: 1 bus, 0 empty runs" in page.text
    assert "Routes follow the roads where the feed gives them" in page.text
