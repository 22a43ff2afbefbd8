"""What do I care about, and does β clear the floor?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, bound, change, setting, settings_of, weight_slider
from pages.ui.session import USUAL_SETTINGS, Session
from pages.ui.shell import run_page
from pages.views import crews, fleet_preview, meal_breaks, places, route_rules
from vsp_core.charts.trade_offs import floor_chart
from vsp_core.i18n import _, msg
from vsp_core.model.money import RATES, example_rates, papers_weights
from vsp_core.model.settings.rates import Rates
from vsp_core.model.units import number
from vsp_core.model.weights import beta_floor, keeps_fleet, weights_for
from vsp_core.reporting import answers
from vsp_core.reporting.summary import marked
from vsp_core.study.saved_analyses import frontier_request, known_frontier

_WEIGHTS = "beta", "alpha", "omega", "lambda_", "mu"


def draw(session: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show.answer(
            _("What do I care about, and how many buses does that take?"),
            marked(fleet_preview.sentence(session), session.study.timetable),
        )
        work.solve_button(session)
    _costs(session)
    work.fixed_fleet(session)
    weights, floor = st.columns([3, 2], gap="large")
    with weights, st.container(gap="xsmall"):
        _aim(session)
        _weights(session)
    with floor:
        _floor(session)
    _rules(session)
    with st.expander(_("Drivers' hours"), key="drivers_hours"):
        crews.rules(session)
    with st.expander(_("Delay, parking and the search")):
        for names in (
            ("max_late", "park", "delta", "kappa"),
            ("effort", "time_limit", "seed", "buses"),
        ):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                for name in names:
                    setting(session, name)
    usual = {k: v for k, v in USUAL_SETTINGS.as_dict().items() if k not in Rates.declared()}
    action_button(session, msg("Reset all settings but the costs"), settings_of(**usual))


def _aim(session: Session) -> None:
    given = session.study.settings.given_weights
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        setting(session, "goal", label_visibility="collapsed")
        if given:
            reset = settings_of(**dict.fromkeys(given))
            about = _("The weights that you set stand under either aim, until you press this.")
            action_button(session, msg("Let the aim set the weights"), reset, help=about)
        if session.study.settings.goal == "paper":
            derived = settings_of(**papers_weights(session.study.timetable, session.study.settings))
            about = _("Derive α, β, λ and ω from your costs, as the paper does.")
            action_button(session, msg("Derive the weights"), derived, help=about, type="tertiary")


def _weights(session: Session) -> None:
    beta = weights_for(session.study.timetable, session.study.settings).bus
    for name in _WEIGHTS:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            value, most = (
                (beta, fleet_preview.MOST_BETA)
                if name == "beta"
                else (session.study.settings.weight(name), 1000)
            )
            weight_slider(session, name, value, most)
            setting(session, name, label_visibility="collapsed", width=130)
        if name == "beta":
            _critical_beta(session)


def _critical_beta(session: Session) -> None:
    """The β at which the fleet really changes comes with the frontier."""
    request = frontier_request(session.study)
    if (curve := work.in_background(session, request)) and curve.points:
        show.aside(answers.of_beta(curve))
    else:
        label = _("At what β does the fleet change?")
        work.ask_button(session, request, label, type="tertiary", icon=":material/play_circle:")


def _floor(session: Session) -> None:
    timetable, settings = session.study.timetable, session.study.settings
    floor, beta = beta_floor(timetable, settings), weights_for(timetable, settings).bus

    def store(is_auto: bool) -> None:
        change(session, "beta", None if is_auto else beta)

    if settings.goal == "paper":
        label = _("Fewest buses first: keep β just above the floor")
        bound(st.toggle, label, settings.beta is None, store, "auto_beta", wrap=True)
    curve = known_frontier(session.study)
    critical = curve.critical_beta if curve and curve.points else None
    show.aside(
        _(
            "The floor is {floor}: the most that one more bus could save. N is the {trips} "
            "trips, and S their {km} km.",
            floor=number(floor.value, 0),
            trips=number(len(timetable.trips)),
            km=number(timetable.total_km, 0),
        )
    )
    show.chart(floor_chart(floor, beta, critical), key="floor")
    if keeps_fleet(timetable, settings):
        show.note(
            _(
                "β clears the floor, so the fleet comes first, and stays as it is while mileage "
                "is evened out (model a)."
            )
        )
    elif settings.goal == "money" and settings.beta is None:
        show.note(
            _("β is a bus's cost for a day, so a bus is added only where it saves more than that.")
        )
    else:
        show.note(
            _(
                "β is not above the floor, so buses are added whenever they save more than they "
                "cost (model b)."
            ),
            "warning",
        )


def _costs(session: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="costs"):
        for name in (*RATES, "currency", "company"):
            setting(session, name)
    if example_rates(session.study.settings):
        show.aside(_("Example costs. Enter your own, in one currency."))


def _rules(session: Session) -> None:
    timetable = session.study.timetable
    empty, rests, limits = st.columns(3, gap="large")
    with empty:
        show.heading(_("Running empty"))
        for name in "pull_deadheads", "link_deadheads", "any_depot", "max_deadhead":
            setting(session, name)
    with rests:
        show.heading(_("Rests"))
        setting(session, "layover")
        setting(
            session,
            "keep_layovers",
            disabled=not (
                timetable.baseline.has_current_duties or session.study.settings.keep_layovers
            ),
        )
    with limits:
        show.heading(_("Limits"))
        for name in "max_span", "max_km", "ignore_vehicle_types":
            setting(session, name)
    meal_breaks.draw(session)
    depots, types = st.columns(2, gap="large")
    with depots:
        show.heading(_("Depot capacity"))
        if timetable.depots:
            places.edit_places(session, timetable, depots_only=True)
        else:
            show.aside(_("No place is a depot. Add one on the Timetable page."))
    with types:
        show.heading(_("Vehicle types"))
        places.edit_types(session, timetable)
    if len(timetable.routes) > 1 or timetable.route_rules:
        with st.expander(_("Routes that stay together"), expanded=bool(timetable.route_rules)):
            route_rules.draw(session)


run_page(draw)
