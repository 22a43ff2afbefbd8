"""How many drivers does the plan need, and who drives what?"""

from collections.abc import Callable

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick, remembered
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import downloads
from pages.views.duty_chart import page_of
from pages.views.step_forms import take_step
from vsp_core.analysis.drivers import CrewComparison, Drivers, with_driving_rules
from vsp_core.analysis.shortage import with_fewer_drivers
from vsp_core.charts.day import drivers_at_work
from vsp_core.charts.gantt import shift_gantt
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import _, msg
from vsp_core.model.driving import too_long_for_one
from vsp_core.model.steps import RemoveTrips
from vsp_core.reporting import drivers as words
from vsp_core.reporting.summary import doubts, together
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study import exports
from vsp_core.study.saved_analyses import crews_request, known_drivers
from vsp_core.study.study import Study


def draw(session: Session) -> None:
    asks = _("How many drivers does the plan need, and who drives what?")
    if not work.has_final_plan(session) or session.study.current is None:
        work.solved(
            session, asks, lambda _result: _("The shifts start from the plan for the buses.")
        )
        _long_trips(session)
        return

    result = session.study.current.result

    def sentence(ways: CrewComparison) -> object:
        own = ways.of(result) or ways.apart or ways.together
        return (
            words.headline(own)
            if isinstance(own, Drivers)
            else _("No shifts were found for this plan.")
        )

    request, invitation = (
        crews_request(session.study),
        _("Cover the plan's driving with shifts to find out."),
    )
    ways = work.answered(session, request, asks, sentence, invitation, _("Plan the drivers"))
    found = known_drivers(session.study)
    rules = found.settings if found else with_driving_rules(session.study.settings)
    show.doubts(doubts(result))
    if found:
        show.bullets(words.verdict(found))
    else:
        show.aside(words.of_rules(rules))
    if rules.driving_rules != session.study.settings.driving_rules:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.aside(_("These are Taiwan's limits, until you set your own."))
            st.page_link(page("parameters"))
    if ways:
        _ways(session, ways, found)
    _long_trips(session)
    if found:
        _shifts(session, found)
        if found.is_apart:
            _shortage(session, found)
        show.notes(found.warnings)


def _long_trips(session: Session) -> None:
    rules = with_driving_rules(session.study.settings).driving_rules
    if long := too_long_for_one(session.study.timetable.trips, rules):
        st.button(
            _("Leave out the trips that need a second driver"),
            on_click=take_step,
            args=[session, RemoveTrips(tuple(trip.id for trip in long))],
        )


def _ways(session: Session, ways: CrewComparison, own: Drivers | None) -> None:
    failures = {
        str(way.reason): at for at, way in enumerate(ways) if isinstance(way, NoScheduleError)
    }
    planned = [way for way in ways if isinstance(way, Drivers)]
    for reason, at in failures.items():
        named = _("{name}: {reason}", name=words.WAYS[not at], reason=reason)
        show.note(named if planned or len(failures) > 1 else reason, "warning" if own else "error")
    if not planned:
        return

    def taking_up(other: Drivers) -> Callable[[], None]:
        def with_both_ways(study: Study) -> Study:
            study = study.with_result(other.result, name)
            return study.with_analysis(crews_request(study), ways)

        name = words.WAYS[other.is_apart]
        return session.on_plan(msg('Use the plan "{name}"', name=name), with_both_ways)

    planned.sort(key=lambda way: way is not own)
    counts, money = st.columns(2, gap="large")
    with counts:
        show.table(words.side_by_side(*planned))
    with money:
        show.table(words.money(*planned), "ledger")
    for other in planned:
        if other is not own:
            st.button(
                _("Use the plan for: {way}", way=words.WAYS[other.is_apart]),
                key="use_way",
                on_click=taking_up(other),
            )
    show.aside(together(*words.assumptions(*planned)))


def _shifts(session: Session, found: Drivers) -> None:
    shifts, timetable = found.crew.shifts, found.result.timetable
    show.heading(_("What each driver does"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shown = shifts[page_of(session, "shifts", len(shifts), _("Shifts shown"))]
        downloads.export(session, _("Sheets to print (HTML)"), "shifts.html", exports.shift_sheets)
    show.chart(shift_gantt(timetable, shown, found.settings))
    show.heading(_("Drivers at work over the day"))
    show.chart(drivers_at_work(shifts))
    with st.expander(_("One driver's sheet")):
        labels = {at: words.of_shift(shift) for at, shift in enumerate(shifts)}
        chosen = pick(session, st.selectbox, _("Shift"), "shift", labels, 0)
        show.table([row[1:] for row in words.shift_sheet(found, [shifts[chosen]])])
    show.aside(_("The workbook and the board paper's appendix now hold these shifts too."))


def _shortage(session: Session, found: Drivers) -> None:
    with st.expander(_("With the drivers we have"), key="shortage"):
        usual = max(1, len(found.crew) - 1)
        count = remembered(
            session,
            st.number_input,
            _("Drivers available"),
            "available",
            usual,
            min_value=1,
            width=200,
        )
        request = JobRequest(
            with_fewer_drivers,
            session.study.timetable,
            found.settings,
            {"drivers": found, "available": count},
        )
        if shortage := work.in_background(session, request):
            show.bullets(words.of_shortage(shortage))
            if shortage.dropped:
                show.long_table(words.dropped(shortage))
        else:
            work.ask_button(session, request, _("Find the trips to drop"))


run_page(draw)
