"""Groups of routes, and routes' own depots: from the files and the page to the plan and back."""

import pytest

from tests.builders import trips_of
from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.helpers import FEED
from tests.studies import reopened, study_of
from vsp_core import CloseDepot, InputError, NoScheduleError, Settings
from vsp_core.model.rules import rules_in_force

FILES = {
    "trips.csv": """trip_id,route,origin,destination,departure,arrival,distance_km,current_duty
a,1,A,A,08:00,09:00,10,X
b,2,A,A,09:30,10:30,10,X
c,3,A,A,11:00,12:00,10,X
""",
    "places.csv": "place_id,name,is_depot\nA,Huwei,1\nB,Douliu,1\n",
    "deadheads.csv": "origin,destination,minutes,km\nA,B,10,5\n",
}


def study_with(routes, **settings):
    return study_of(FILES | {"routes.csv": routes}, Settings(mu=0, **settings))


def test_groups_stay_apart_but_a_route_without_one_meets_any():
    apart = study_with("route,group\n1,north\n2,south\n3,north\n").solve()
    assert trips_of(apart.plan) == [["a", "c"], ["b"]]
    assert apart.plan.to_dict()["current"]["broken_rules"] == {"groups": 2}
    assert study_with("route,group\n1,north\n2,\n3,south\n").solve().plan.figures.buses == 1


def test_a_route_is_run_from_its_own_depots_today_too():
    study = study_with("路線,所屬場站\n2,Douliu\n3,A|B\n").solve()
    assert [duty.depot for duty in (*study.plan.schedule, *study.plan.today.schedule)] == ["B", "B"]
    assert {"route_depots"} <= set(rules_in_force(study.timetable, study.settings))
    assert study.with_step(CloseDepot("B")).solve().plan.schedule[0].depot == "A"


def test_the_checker_names_both_rules():
    checked = study_with("route,group,depot\n1,north,A\n2,south,B\n").check().to_dict()
    assert {each["rule"] for each in checked["violations"]} == {"groups", "route_depots"}


def test_the_rules_come_back_from_a_workbook_and_hold_on_other_days():
    study = study_with("route,group,depot\n1,north,B\n2,south,\n").solve()
    again = reopened(study)
    assert again.is_current and again.timetable.route_rules == study.timetable.route_rules
    route = study_of(FEED).timetable.routes[0]
    feed = study_of(FEED | {"groups.csv": f"route,group\n{route},north\n"})
    running = feed.week().running
    assert running and all(each.timetable.rule_of(route).group == "north" for each in running)


@pytest.mark.parametrize(
    ("routes", "said"),
    [
        ("route,depot\n1,Taipei\n", 'routes.csv, row 2: "Taipei" is not a depot.*A, B'),
        ("route,group\n1,north\n1,south\n", "row 3: Route 1 has another group.*row 2"),
    ],
)
def test_a_bad_row_is_named(routes, said):
    with pytest.raises(InputError, match=f"(?s){said}"):
        study_with(routes).solve()


def test_a_route_that_its_depot_cannot_serve_names_the_rule():
    with pytest.raises(NoScheduleError, match="Routes' own depots"):
        study_with("route,depot\n1,B\n", pull_deadheads=False).solve()


def test_one_button_keeps_each_bus_to_one_route():
    with inline_jobs():
        session = session_of(study_of(FILES))
        page = Page(session, "parameters").press("Keep each bus to one route")
        assert session.study.solve().plan.figures.buses == 3
        page.press("Clear all")
        assert session.study.timetable.route_rules == ()
