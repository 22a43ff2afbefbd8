"""Edit which routes may share buses, and which depots run them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit import column_config as column

from pages.ui import show
from pages.ui.inputs import action_button
from pages.ui.names import place_labels
from pages.ui.session import Session
from vsp_core.i18n import _, msg
from vsp_core.model.timetable import RouteRule
from vsp_core.study.study import Study


def draw(session: Session) -> None:
    """Draw a grid of the routes, each with its group and its depots."""
    upload = session.study.calendar.on()
    rules = [upload.rule_of(route) for route in sorted(upload.routes, key=lambda r: (len(r), r))]
    show.aside(
        _(
            "Give routes that may share buses the same group, such as North. No bus goes straight "
            "from one group's trip to another's. A blank cell sets no limit."
        )
    )
    with st.container(horizontal=True):
        apart = [replace(rule, group=rule.route or None) for rule in rules]
        free = [RouteRule(rule.route) for rule in rules]
        for label, wanted in (msg("Keep each bus to one route"), apart), (msg("Clear all"), free):
            action_button(
                session, label, partial(_with_rules, rules=wanted), disabled=wanted == rules
            )
    _grid(session, rules)


def _grid(session: Session, rules: Sequence[RouteRule]) -> None:
    upload = session.study.calendar.on()
    labels = place_labels(upload)
    depot_named = {labels[depot.id]: depot.id for depot in upload.depots}
    # The editor keeps its edits by position, so it starts afresh once they are on the session.
    key = f"edit.route_rules.{hash(tuple(rules))}"

    def store() -> None:
        for position, changes in st.session_state[key]["edited_rows"].items():
            rule = rules[int(position)]
            if "group" in changes:
                rule = replace(rule, group=(changes["group"] or "").strip() or None)
            if "depots" in changes:
                rule = replace(rule, depots=tuple(depot_named[d] for d in changes["depots"] or ()))
            action = msg("Change “{label}”", label=rule.route)
            session.apply(action, partial(_with_rules, rules=[rule]))

    frame = pd.DataFrame(
        {
            "route": [rule.route for rule in rules],
            "group": [rule.group or "" for rule in rules],
            "depots": [[labels[depot] for depot in rule.depots] for rule in rules],
        }
    )
    columns = {
        "route": column.TextColumn(_("Route"), disabled=True),
        "group": column.TextColumn(_("Group")),
        "depots": column.MultiselectColumn(_("Depots"), options=list(depot_named)),
    }
    shown = list(columns) if len(depot_named) > 1 else ["route", "group"]
    st.data_editor(
        frame,
        column_config=columns,
        column_order=shown,
        hide_index=True,
        placeholder="",
        key=key,
        on_change=store,
    )


def _with_rules(study: Study, rules: Sequence[RouteRule]) -> Study:
    edits = study.calendar.edits
    by_route = {rule.route: rule for rule in (*edits.route_rules, *rules)}
    return study.with_edits(replace(edits, route_rules=tuple(by_route.values())))
