import html
import json
from dataclasses import replace

from pages.ui import names
from tests.builders import make_timetable
from vsp_core import Settings, solve
from vsp_core.charts.gantt import by_route, gantt
from vsp_core.charts.network_map import network_map
from vsp_core.charts.positions import Positions
from vsp_core.model.steps import DropRoute, revised
from vsp_core.readers.gtfs.routes import MODES, mode_of
from vsp_core.readers.tables.vocabulary import COLUMN_WORDS, TABLE_COLUMNS
from vsp_core.reporting import summary
from vsp_core.reporting.cells import alignments

TIMETABLE = make_timetable(
    "A B 08:00 10:00 route=<b>1", "A B 15:00 15:01 route=long", depots="A", deadheads={"A B": 30}
)


def bars_of(settings):
    result = solve(TIMETABLE, settings)
    chart = gantt(result.timetable, result.schedule, result.settings)
    return {html.unescape(trace.name): trace for trace in chart.select_traces({"type": "bar"})}


def test_gantt_escapes_route_labels_and_leaves_out_those_that_cannot_fit():
    bars = bars_of(Settings())
    assert bars["<b>1"].text == ("&lt;b&gt;1",)
    assert bars["long"].text == ("",)


def test_gantt_tells_breaks_from_empty_runs_without_colour():
    bars = bars_of(Settings(breaks="30@11:00-14:00"))
    assert (bars["Break"].base, bars["Break"].x) == ((11,), (0.5,))
    assert bars["Break"].marker.pattern.shape != bars["Running empty"].marker.pattern.shape


def test_map_without_coordinates_is_a_schematic_that_asks_for_no_base_map():
    positions = Positions(TIMETABLE)
    assert positions.is_schematic
    assert positions.of["A"] != positions.of["B"]
    deck = json.loads(network_map(solve(TIMETABLE), positions, base_map=True).to_json())
    assert not deck.get("mapProvider")
    assert deck["mapStyle"], "Without a style, Streamlit fetches its own."
    assert "http" not in json.dumps(deck)


def test_map_names_the_depot_and_leaves_out_a_name_that_would_cover_it():
    timetable = make_timetable("C A 08:00 09:00", "A B 09:00 10:00", "B C 10:00 11:00", depots="C")
    spots = zip(timetable.places, (121, 121.0001, 122), strict=True)
    timetable = replace(timetable, places=tuple(replace(p, lat=24, lon=lon) for p, lon in spots))
    names = network_map(solve(timetable), Positions(timetable)).layers[-1]
    assert [row["name"] for row in names.data] == ["C", "A"]


def test_bus_is_halfway_at_the_middle_of_its_trip():
    positions = Positions(TIMETABLE)
    [(_, _, at)] = positions.buses_at(solve(TIMETABLE).schedule, 9 * 3600)
    assert at == tuple((a + b) / 2 for a, b in zip(*positions.of.values(), strict=True))


def test_tables_set_amounts_right_and_words_left():
    table = [["Duty", "From", "Km", "A year"], ["1", "Douliu", None, "NT$ 5"]]
    assert alignments(table) == ["left", "left", "right", "right"]


def test_fixed_fleet_is_said_with_the_result():
    assert "fixed at 2 buses" in str(summary.verdict(solve(TIMETABLE, Settings(buses=2)))[0])


def test_every_column_table_and_mode_has_an_everyday_name():
    assert COLUMN_WORDS.keys() <= names.COLUMNS.keys()
    assert TABLE_COLUMNS.keys() <= names.TABLES.keys()
    assert {mode_of(str(code)) for code in range(1800)} <= MODES.keys()


def test_a_route_keeps_its_colour_when_another_is_dropped():
    today, changed = by_route(TIMETABLE), by_route(revised(TIMETABLE, [DropRoute("<b>1")]))
    assert changed.palette == {"long": today.palette["long"]}
