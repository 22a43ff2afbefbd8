"""Edits by hand, drafts and locks, in words."""

from collections.abc import Sequence

from vsp_core.analysis.checking import Checked
from vsp_core.analysis.editing import Edit
from vsp_core.i18n import Message, _, msg, nmsg
from vsp_core.model.checker import Violation
from vsp_core.model.result import BY_HAND, Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import clock
from vsp_core.reporting.cells import Table
from vsp_core.reporting.summary import count_buses, percent, together

NOT_THE_DRAFT = msg("This file holds the last valid plan, and not the draft that breaks rules.")


def of_check(checked: Checked) -> Message:
    buses = count_buses(checked.figures.buses)
    if not checked.violations:
        return msg("The duties keep every rule, with {buses}.", buses=buses)
    return nmsg(
        "The duties, with {buses}, break a rule in {n} place.",
        "The duties, with {buses}, break the rules in {n} places.",
        len(checked.violations),
        buses=buses,
    )


def of_draft(violations: Sequence[Violation]) -> Message:
    return nmsg(
        "This draft can't be run: it breaks a rule in {n} place.",
        "This draft can't be run: it breaks the rules in {n} places.",
        len(violations),
    )


def breach(violation: Violation) -> Message:
    if violation.duty is None:
        return violation.detail
    return msg("Bus {duty}: {detail}", duty=violation.duty, detail=violation.detail)


def figures(checked: Checked) -> Table:
    found = checked.figures
    return [
        [_("Buses"), found.buses],
        [_("Idle minutes"), found.idle_minutes],
        [_("Minutes run empty"), found.deadhead_minutes],
        [_("Empty runs"), found.deadheads],
        [_("Route changes"), found.route_changes],
        [_("Uneven mileage (km)"), found.km_deviation],
        [_("Operating cost"), found.operating_cost],
        [_("Total cost"), found.total_cost],
    ]


def of_trip(timetable: Timetable, trip: Trip) -> str:
    origin, destination = (timetable.place(end).label for end in (trip.origin, trip.destination))
    parts = trip.id, trip.route, f"{clock(trip.departure)} {origin} → {destination}"
    return " · ".join(filter(None, parts))


def of_edit(edit: Edit) -> Message:
    action = {
        "move": msg("Move it to bus {bus}", bus=edit.bus),
        "swap": msg("Swap the rest of the day with bus {bus}", bus=edit.bus),
        "new": msg("Give it a bus of its own"),
    }[edit.kind]
    if edit.frees_a_bus and not edit.broken:
        return msg("{action}: {buses} fewer", action=action, buses=count_buses(1))
    return action


def of_money(annual_cost: float, settings: Settings) -> Message:
    if round(annual_cost) > 0:
        return msg("Costs {money} a year more", money=settings.rounded(annual_cost))
    if round(annual_cost) < 0:
        return msg("Saves {money} a year", money=settings.rounded(-annual_cost))
    return msg("Costs the same")


def of_late_starts(before: Result, edited: Result) -> Message:
    """One edit moves the share by very little, so the trips are counted."""
    trips = len(before.timetable.trips)
    return msg(
        "Late starts a day, simulated: {before:.1f} → {after:.1f}",
        before=before.punctuality.late_share * trips,
        after=edited.punctuality.late_share * trips,
    )


def of_locks(locked: Result, free: Result) -> Message:
    """Neither plan need be the best there is, so this is what was found."""
    extra = locked.annual_cost - free.annual_cost
    if round(extra) <= 0:
        verdict = msg("The plan found without the locks is no cheaper.")
    elif BY_HAND in locked.warnings:
        verdict = msg(
            "The locks and your edits cost {money} a year, against the plan found without them.",
            money=locked.settings.rounded(extra),
        )
    else:
        verdict = msg(
            "The locks cost {money} a year, against the plan found without them.",
            money=locked.settings.rounded(extra),
        )
    compared = msg(
        "That has {buses} against {locked_buses}, and {late} late starts against {locked_late}, "
        "in a simulation.",
        buses=count_buses(free.figures.buses),
        locked_buses=locked.figures.buses,
        late=percent(free.punctuality.late_share),
        locked_late=percent(locked.punctuality.late_share),
    )
    return together(verdict, compared)
