"""The actions that lead from today to the plan, each named by what it gains and where."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vsp_core.analysis.profile import under_way
from vsp_core.analysis.selection import ActionSelection, Effect, Pilot
from vsp_core.i18n import Message, _, listing, msg, nmsg
from vsp_core.model.result import Change, Result
from vsp_core.model.schedule import successors
from vsp_core.model.settings import Settings
from vsp_core.model.steps import MoveTrips, minutes_moved
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import DAY, HOUR, MINUTE, clock, number
from vsp_core.reporting.cells import Clock, Table
from vsp_core.reporting.summary import count_buses, count_trips, is_less_punctual, percent, together

_PARTS_OF_DAY = (
    (3, msg("at night")),
    (6.5, msg("in the early morning")),
    (9.5, msg("in the morning peak")),
    (15.5, msg("in the daytime")),
    (19, msg("in the evening peak")),
    (24, msg("in the evening")),
)
"""Each with the hour at which it ends."""
_ROUND_TIME = 10 * MINUTE


class Action(NamedTuple):
    """One row of the list of things to do."""

    sentence: Message
    changes: tuple[Change, ...]
    is_ticked: bool
    saved: float | None
    """What its tick changes, with all others as they are. None if a rule stands in the way."""

    @property
    def is_of_service(self) -> bool:
        return self.changes[0].is_of_service


def listed(selection: ActionSelection, most: int) -> list[Action]:
    """Return any change of service, the changes that save the most, and then all others as one."""

    def action(sentence: Message, *changes: Change) -> Action:
        is_ticked = all(map(selection.is_ticked, changes))
        if changes[0].is_of_service:
            return Action(sentence, changes, is_ticked, changes[0].saved)
        effect = selection.effect(changes)
        return Action(sentence, changes, is_ticked, effect.money if effect else None)

    of_service = [each for each in selection.changes if each.is_of_service]
    optional = [each for each in selection.changes if not each.is_of_service]
    ranked = sorted(optional, key=lambda each: -each.saved)
    best = ranked if len(ranked) <= most + 1 else [each for each in ranked[:most] if each.saved > 0]
    if (pilot := selection.all_ticked.pilot) and pilot.change not in best:
        best.append(pilot.change)
    best.sort(key=lambda each: -_worth_in_the_whole(selection, each))
    # The small ones share a row only while they are all ticked, or all unticked.
    rest = [each for each in ranked if each not in best]
    ticked = [each for each in rest if selection.is_ticked(each)]
    unticked = [each for each in rest if not selection.is_ticked(each)]
    others, apart = (ticked, unticked) if len(ticked) > len(unticked) else (unticked, ticked)
    found = [action(describe(selection, each), each) for each in (*of_service, *best, *apart)]
    if others:
        sentence = nmsg("{n} smaller change", "The {n} smaller changes, together", len(others))
        found.append(action(_with_buses(sentence, sum(each.buses for each in others)), *others))
    return found


def _worth_in_the_whole(selection: ActionSelection, change: Change) -> float:
    effect = selection.all_ticked.effect((change,))
    return effect.money if effect else change.saved


def describe(selection: ActionSelection, change: Change) -> Message:
    """Name a change by what it gains, where and when, and by the duties that it touches."""
    timetable = selection.result.timetable
    if change.is_of_service:
        return _with_buses(_of_steps(timetable), change.buses)
    if not change.links:
        return msg("Move buses to other depots")
    cut = [timetable.trips[timetable.trip_index[trip]] for trip, _after in change.links]
    moment = sorted(trip.arrival for trip in cut)[(len(cut) - 1) // 2]
    if change.buses and (buses := selection.buses_before(change)):
        times, counts = under_way([trip for bus in buses for trip in bus.trips])
        busiest = times[counts == counts.max()]
        moment = int(busiest[abs(busiest - moment).argmin()])
    nearest = min(cut, key=lambda trip: abs(trip.arrival - moment))
    return msg(
        "{gain} {when} at {place} (around {time}, {duties})",
        gain=_gain(change, selection.all_ticked.effect((change,)), selection.result.settings),
        when=next(name for hour, name in _PARTS_OF_DAY if moment % DAY < hour * HOUR),
        place=timetable.place(nearest.destination).label,
        time=clock(round(moment / _ROUND_TIME) * _ROUND_TIME),
        duties=nmsg("{n} duty", "{n} duties", selection.duties_touched(change)),
    )


def _gain(change: Change, effect: Effect | None, settings: Settings) -> Message:
    if change.buses < 0:
        return nmsg("Free one bus", "Free {n} buses", -change.buses)
    if change.buses > 0:
        return nmsg("Add one bus", "Add {n} buses", change.buses)
    if effect is None or effect.money <= 0:
        return msg("Swap trips")
    if effect.km * settings.per_km > effect.hours * settings.per_hour:
        return msg("Cut {km} km of empty running", km=number(effect.km, 0 if effect.km >= 1 else 1))
    return msg(
        "Cut {minutes} min of waiting and empty running", minutes=number(effect.hours * 60, 0)
    )


def _of_steps(timetable: Timetable) -> Message:
    steps = [step for step in timetable.steps if step not in timetable.baseline.steps]
    if all(isinstance(step, MoveTrips) for step in steps) and (moved := minutes_moved(timetable)):
        furthest, trips = max(map(abs, moved.values())), count_trips(len(moved))
        return msg("Move {trips} by at most {minutes} min", trips=trips, minutes=furthest)
    return listing((step.describe(timetable) for step in steps), most=3, separator=" · ")


def of_pilot(selection: ActionSelection, pilot: Pilot) -> Message:
    """Say what to do first."""
    # A change of service is not the pilot's doing.
    of_service = sum(change.saved for change in selection.changes if change.is_of_service)
    suggestion = msg(
        "Start with a pilot: {action}. On its own it saves {money} a year.",
        action=describe(selection, pilot.change),
        money=pilot.result.settings.rounded((pilot.result.saved or 0) - of_service),
    )
    if not (pilot.result.today and is_less_punctual(pilot.result)):
        return suggestion
    shares = (each.punctuality.late_share for each in (pilot.result.today, pilot.result))
    today, alone = map(percent, shares)
    later = msg("Simulated late starts then go from {today} to {alone}.", today=today, alone=alone)
    return together(suggestion, later if alone != today else None)


def describe_moves(moved: Result, before: Result) -> Message:
    """Say which trips a plan moves, and how many buses that frees."""
    timetable = moved.timetable
    each = []
    for trip_id, by in moved.shifts.items():
        trip = timetable.trips[timetable.trip_index[trip_id]]
        times = {"old": clock(trip.departure - by * MINUTE), "new": clock(trip.departure)}
        place = timetable.place(trip.origin).label
        each.append(
            msg(
                "route {route}'s {old} from {place} to {new}",
                route=trip.route,
                place=place,
                **times,
            )
        )
    action = msg(
        "Move {trips} ({moves})", trips=count_trips(len(each)), moves=listing(each, most=3)
    )
    return _with_buses(action, moved.figures.buses - before.figures.buses)


def _with_buses(action: Message, buses: int) -> Message:
    if buses < 0:
        return msg("{action}: {buses} fewer", action=action, buses=count_buses(-buses))
    return (
        msg("{action}: {buses} more", action=action, buses=count_buses(buses)) if buses else action
    )


def remarks(rows: Sequence[Action], result: Result) -> Iterator[Message]:
    """Yield what a reader who adds up the actions needs to know."""
    ticked = [each.saved for each in rows if each.is_ticked]
    if abs(sum(filter(None, ticked)) - (result.saved or 0)) >= 1:
        yield msg(
            "Each figure is what that action changes, with the others as they are. The actions "
            "share depots and buses, so the figures don't add up to the saving."
        )
    if any(round(each.saved or 0) < 0 for each in rows if not each.is_of_service):
        yield msg(
            "An action that costs money is there for the plan's other aims, such as punctuality."
        )


def worth(action: Action, settings: Settings) -> str:
    """Return an action's figure, or why it has none."""
    return _("Breaks a rule alone") if action.saved is None else str(settings.amount(action.saved))


def table(chosen: Sequence[Action], settings: Settings) -> Table:
    rows = ([str(each.sentence), worth(each, settings)] for each in chosen)
    return [[_("Action"), _("Saved a year")], *rows]


def changed_links(result: Result) -> Table:
    """Return what a dispatcher needs: after each trip that changes, the next one today and in the plan."""
    timetable = result.timetable
    was = successors(result.today.money.schedule) if result.today and result.today.money else {}

    def named(trip_id: str | None) -> str:
        if trip_id is None:
            return _("Ends its day")
        own = timetable if trip_id in timetable.trip_index else timetable.baseline
        trip = own.trips[own.trip_index[trip_id]]
        place = own.place(trip.origin).label
        return f"{trip.id} · {trip.route} · {clock(trip.departure)} {place}"

    table: Table = [
        [
            _("Change"),
            _("Today's duty"),
            _("After trip"),
            _("At"),
            _("Ends"),
            _("Next today"),
            _("Next in the plan"),
            _("Saved a year, if made in this order"),
        ]
    ]
    for position, change in enumerate(result.changes or (), start=1):
        trips = sorted(
            ((timetable.trips[timetable.trip_index[a]], b) for a, b in change.links),
            key=lambda link: link[0].arrival,
        )
        for row, (trip, after) in enumerate(trips):
            where = timetable.place(trip.destination).label
            saved = None if row else round(change.saved)
            table.append(
                [
                    position,
                    trip.current_duty,
                    trip.id,
                    where,
                    Clock(trip.arrival),
                    named(was.get(trip.id)),
                    named(after),
                    saved,
                ]
            )
    return table
