"""The saving in words and tables: its money, the actions that lead to it, and what it assumes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vsp_core.analysis.selection import ActionSelection
from vsp_core.i18n import Message, _, listing, msg, nmsg
from vsp_core.model.money import Carrier, Priced, example_rates
from vsp_core.model.result import Change, Result
from vsp_core.model.schedule import successors
from vsp_core.model.settings import Settings
from vsp_core.model.steps import MoveTrips, minutes_moved
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE, clock, number
from vsp_core.model.weights import money_weights
from vsp_core.reporting import summary
from vsp_core.reporting.cells import Clock, Table
from vsp_core.reporting.summary import count_buses, count_trips, together

BUSES_ONLY = msg(
    "Without today's duties, only buses can be compared. Today's may have rests that the plan lacks."
)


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


def of_savings(result: Result, carrier: Carrier) -> Message:
    if result.is_today:
        return summary.headline(result)
    return summary.with_cautions(_against_today(result, carrier), result)


def _against_today(result: Result, carrier: Carrier) -> Message:
    if result.today is None or result.saved is None:
        return _of_typed_fleet(result, carrier)
    values = {
        "money": result.settings.amount(abs(result.saved)),
        "buses": count_buses(result.figures.buses),
        "today": number(result.today.figures.buses),
    }
    if round(result.saved) <= 0:
        return msg(
            "The plan saves nothing: with {buses}, it costs {money} a year more than today's {today}.",
            **values,
        )
    saving = msg("You save {money} a year, with {buses} against today's {today}.", **values)
    if summary.is_less_punctual(result):
        return together(saving, msg("That is not like for like, as more trips would start late."))
    return saving


def _of_typed_fleet(result: Result, carrier: Carrier) -> Message:
    today, plan = carrier.fleet_today, result.figures.buses
    if today is None:
        return msg(
            "Enter the buses that you use today, to compare them with the plan's {buses}.",
            buses=plan,
        )
    if plan >= today:
        return msg(
            "No bus is saved: the plan takes {plan}, and you have {today}.", plan=plan, today=today
        )
    return msg(
        "The plan takes {saved} fewer than your {today}, which is worth {money} a year.",
        saved=count_buses(today - plan),
        today=today,
        money=result.settings.amount((today - plan) * result.settings.bus_year),
    )


def of_rates(settings: Settings) -> Message:
    rates = msg(
        "Money is counted at {bus} a year for a bus, {hour} an hour idle or empty, and {km} a km "
        "empty, on {days} days.",
        bus=settings.amount(settings.bus_year),
        hour=f"{settings.currency or ''} {number(settings.per_hour, 2)}".strip(),
        km=f"{settings.currency or ''} {number(settings.per_km, 2)}".strip(),
        days=number(settings.days),
    )
    if examples := example_rates(settings):
        names = listing((settings.declared()[name].label for name in examples), separator=" · ")
        return together(
            rates, msg("These rates are examples, not the company's own: {rates}.", rates=names)
        )
    return rates


def assumptions(result: Result, carrier: Carrier) -> list[Message]:
    """What the money rests on. These are statements, fit for a board."""
    timetable, minutes = result.timetable, number(money_weights(result.settings).park or 0)
    found = [of_rates(result.settings)]
    if timetable.depots:
        found.append(
            msg(
                "Today and in the plan, a bus parks at a depot where that is cheaper, and only "
                "{minutes} min of its stay are paid.",
                minutes=minutes,
            )
        )
    else:
        found.append(
            msg(
                "No depot is known. Today and in the plan, only {minutes} min of a wait are "
                "paid, and no depot runs.",
                minutes=minutes,
            )
        )
    if timetable.steps:
        steps = (step.describe(timetable) for step in timetable.steps)
        found.append(
            msg(
                "These steps are laid over the upload: {steps}.",
                steps=listing(steps, most=10, separator=" · "),
            )
        )
    if timetable.changes_service:
        found.append(
            msg(
                "Hours and km in service are priced at the same rates. Fares and subsidies are not counted."
            )
        )
    if result.weights.park is None and result.money.schedule != result.schedule:
        found.append(
            msg(
                "The plan's own running sheets show those waits as idle, as it was made without parking."
            )
        )
    if not result.settings.breaks:
        found.append(
            msg("No meal break is asked for, so the plan may lack breaks that drivers have today.")
        )
    if result.money.figures.deadhead_km is None:
        found.append(msg("Some empty runs have no known distance, and their km are not counted."))
    if result.today:
        found.append(
            msg(
                "Today's {duties} duties were joined, unbroken, into the fewest buses at the least money.",
                duties=result.today.duties,
            )
        )
    elif carrier.fleet_today:
        found.append(BUSES_ONLY)
    return found


def money(result: Result, as_text: bool = True) -> Table:
    """Without `as_text`, the amounts are plain numbers, for a spreadsheet."""
    days = result.settings.days
    today = result.today.money if result.today else None

    def lines(priced: Priced) -> list[tuple[float | None, float]]:
        hours, buses = priced.paid_hours, priced.figures.bus_units * result.settings.bus_year
        pay = hours * result.settings.per_hour * days
        return [
            (priced.figures.buses, buses),
            (hours, pay),
            (priced.figures.deadhead_km, priced.annual_cost - buses - pay),
        ]

    def amount(value: float) -> str | float:
        return str(result.settings.amount(value)) if as_text else round(value, 2)

    labels, planned = (
        [_("Buses"), _("Hours idle or empty, a day"), _("Km run empty, a day")],
        lines(result.money),
    )
    was, service = lines(today) if today else [], 0.0
    if result.timetable.changes_service:
        labels += [_("Hours in service, a day"), _("Km in service, a day")]
        before, after = result.timetable.baseline, result.timetable
        service = result.whole_cost - result.annual_cost
        pay = (after.service_hours - before.service_hours) * result.settings.per_hour * days
        was += [(before.service_hours, 0.0), (before.total_km or None, 0.0)]
        planned += [(after.service_hours, pay), (after.total_km or None, result.service_cost - pay)]
    if today is None:
        if result.timetable.changes_service:
            labels[3:], planned[3:] = [_("In service")], [(None, service + result.service_cost)]
        rows: Table = [
            [label, size, amount(cost)] for label, (size, cost) in zip(labels, planned, strict=True)
        ]
        return [
            [_("Money"), _("Plan"), _("A year")],
            *rows,
            [_("In all"), "", amount(result.annual_cost + service)],
        ]
    rows = [
        [label, then, now, amount(paid - cost)]
        for label, (then, paid), (now, cost) in zip(labels, was, planned, strict=True)
    ]
    total = [
        _("In all, a year"),
        *map(
            amount,
            (
                today.annual_cost + service,
                result.annual_cost + service,
                today.annual_cost - result.annual_cost,
            ),
        ),
    ]
    return [[_("Money"), _("Today"), _("Plan"), _("Saved a year")], *rows, total]


def actions(selection: ActionSelection, most: int) -> list[Action]:
    """Return any change of service, the changes that save the most, and then all others as one."""
    timetable = selection.whole.timetable

    def action(sentence: Message, *changes: Change) -> Action:
        is_ticked = all(map(selection.is_ticked, changes))
        saved = changes[0].saved if changes[0].is_of_service else selection.worth(changes)
        return Action(sentence, changes, is_ticked, saved)

    of_service = [each for each in selection.changes if each.is_of_service]
    ranked = sorted(
        set(selection.changes) - set(of_service), key=lambda c: (-c.saved, str(c.links))
    )
    best = ranked if len(ranked) <= most + 1 else [each for each in ranked[:most] if each.saved > 0]
    # An action that is left out keeps a row of its own, as long as the small ones are not left out too.
    rest = [each for each in ranked if each not in best]
    if any(map(selection.is_ticked, rest)):
        best += [each for each in rest if not selection.is_ticked(each)]
    found = [action(describe(timetable, each), each) for each in (*of_service, *best)]
    if others := [each for each in ranked if each not in best]:
        sentence = nmsg("{n} other change", "The {n} other changes, together", len(others))
        found.append(action(_with_buses(sentence, sum(each.buses for each in others)), *others))
    return found


def actions_taken(result: Result, most: int) -> list[Action]:
    """Return the actions that a plan is made of."""
    return actions(ActionSelection(result, result), most)


def describe(timetable: Timetable, change: Change) -> Message:
    """Say what a change is, in a dispatcher's words."""
    if change.is_of_service:
        steps = [step for step in timetable.steps if step not in timetable.baseline.steps]
        named = listing((step.describe(timetable) for step in steps), most=3, separator=" · ")
        if all(isinstance(step, MoveTrips) for step in steps) and (
            moved := minutes_moved(timetable)
        ):
            furthest = max(map(abs, moved.values()))
            named = msg(
                "Move {trips} by at most {minutes} min",
                trips=count_trips(len(moved)),
                minutes=furthest,
            )
        return _with_buses(named, change.buses)
    if not change.links:
        return msg("Move buses to other depots")
    trips = {
        trip_id: timetable.trips[timetable.trip_index[trip_id]]
        for link in change.links
        for trip_id in link
        if trip_id
    }
    cut = sorted((trips[before] for before, _after in change.links), key=lambda trip: trip.arrival)
    duties = list(dict.fromkeys(trip.current_duty or trip.id for trip in (*cut, *trips.values())))
    values = {
        "place": timetable.place(cut[0].destination).label,
        "time": clock(cut[0].arrival // MINUTE * MINUTE),
    }
    if len(duties) == 1 and change.buses > 0:
        action = msg(
            "End duty {duty} at {place} at {time}, and give the rest to another bus",
            duty=duties[0],
            **values,
        )
    elif len(duties) == 2 and len(cut) == 2 and not change.buses:
        action = msg(
            "Swap the rest of the day between duties {one} and {other}, at {place} from {time}",
            one=duties[0],
            other=duties[1],
            **values,
        )
    else:
        action = msg(
            "Re-link {trips} of duties {duties}, starting at {place} at {time}",
            trips=count_trips(len(cut)),
            duties=listing(duties, most=4),
            **values,
        )
    return _with_buses(action, change.buses)


def describe_moves(moved: Result, before: Result) -> Message:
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


def of_actions(listed: Sequence[Action], result: Result) -> Iterator[Message]:
    """Yield what a reader who adds up the actions needs to know."""
    ticked = [each.saved for each in listed if each.is_ticked]
    if abs(sum(filter(None, ticked)) - (result.saved or 0)) >= 1:
        yield msg(
            "Each figure is what that action changes, with the others as they are. The actions "
            "share depots and buses, so the figures don't add up to the saving."
        )
    if any(round(each.saved or 0) < 0 for each in listed if not each.is_of_service):
        yield msg(
            "An action that costs money is there for the plan's other aims, such as punctuality."
        )


def worth(action: Action, settings: Settings) -> str:
    """Return an action's figure, or why it has none."""
    return _("Breaks a rule alone") if action.saved is None else str(settings.amount(action.saved))


def action_table(chosen: Sequence[Action], settings: Settings) -> Table:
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
