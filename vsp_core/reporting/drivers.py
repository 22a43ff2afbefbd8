"""Drivers and their shifts, in sentences and tables."""

from collections.abc import Iterable

from vsp_core.analysis.drivers import Drivers, Staffed
from vsp_core.analysis.shortage import Shortage
from vsp_core.i18n import Message, _, listing, msg, nmsg
from vsp_core.model.schedule import ACTIVITY_LABELS
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Shift
from vsp_core.model.units import HOUR, MINUTE, number
from vsp_core.reporting import ledger, tables
from vsp_core.reporting.cells import Clock, Table
from vsp_core.reporting.summary import count_buses, count_trips, marked

WAYS = {True: msg("Buses and drivers apart"), False: msg("One driver, one bus")}
NOT_CHECKED = msg(
    "Weekly limits, days off and the Labour Standards Act are not checked. "
    "This is a planning aid, and not legal advice."
)


def count_drivers(count: int) -> Message:
    return nmsg("{n} driver", "{n} drivers", count)


def headline(found: Drivers) -> Message:
    return marked(_drivers_and_hours(found), found.result.timetable)


def _drivers_and_hours(found: Drivers) -> Message:
    counts = {
        "drivers": count_drivers(len(found.crew)),
        "buses": count_buses(found.result.figures.buses),
    }
    hours = number(found.crew.paid_hours, 0)
    if found.is_apart:
        return msg(
            "{drivers} can drive the plan's {buses}, in {hours} paid hours a day.",
            hours=hours,
            **counts,
        )
    return msg(
        "{drivers} can drive the plan, each with one bus, in {hours} paid hours a day.",
        hours=hours,
        drivers=counts["drivers"],
    )


def of_floor(found: Drivers) -> Message:
    floor = count_drivers(found.crew.fewest)
    if not found.is_apart:
        return msg("With one driver to a bus, no schedule needs fewer than {floor}.", floor=floor)
    if found.result.timetable.doubts:
        return msg(
            "If the timetable was read rightly, these duties need at least {floor}.", floor=floor
        )
    if found.crew.fewest == len(found.crew):
        return msg("Proven: these duties, as they are timed, can't be driven by fewer.")
    return msg(
        "These duties, as they are timed, can't be driven by fewer than {floor}.", floor=floor
    )


def of_rules(settings: Settings) -> Message:
    rules, limits = settings.driving_rules, []
    if settings.max_driving:
        limits.append(msg("{hours} hours' driving a day", hours=number(settings.max_driving, 2)))
    if rules.rest:
        limits.append(
            msg(
                "{hours} hours' driving until pauses of {least} minutes or more add up to {minutes}",
                hours=number(rules.rest.driving / HOUR, 2),
                least=number(settings.least_pause),
                minutes=number(rules.rest.pause / MINUTE),
            )
        )
    if settings.max_span:
        limits.append(msg("{hours} hours from start to end", hours=number(settings.max_span, 2)))
    if not limits:
        return msg("No limit on a driver's day is set.")
    return msg("The limits: {limits}.", limits=listing(limits))


def of_today(found: Drivers) -> Message | None:
    if found.todays_breaches is None or not found.result.today:
        return None
    return msg(
        "Today's duties that would break these limits with one driver: {count} of {duties}.",
        duties=number(found.result.today.duties),
        count=number(found.todays_breaches),
    )


def verdict(found: Drivers) -> list[Message]:
    return list(filter(None, (of_floor(found), of_rules(found.settings), of_today(found))))


def assumptions(*ways: Drivers) -> list[Message]:
    said = [
        msg(
            "A shift is paid from its start to its end, with the way back to where it started. "
            "In this ledger, those hours take the place of the buses' own."
        )
    ]
    plan = ways[0].result
    if plan.figures.known_deadhead_km != plan.money.figures.known_deadhead_km:
        said.append(
            msg(
                "The empty km differ too, as shifts follow the duties as driven, and not as best parked."
            )
        )
    if any(way.today for way in ways):
        said.append(
            msg("Today's buses were given shifts in the same way. That is not today's true roster.")
        )
    return [*said, NOT_CHECKED]


def side_by_side(*ways: Drivers) -> Table:
    columns: dict[str, Staffed] = {
        _("Today's buses, drivers apart"): w.today for w in ways if w.today
    }
    columns |= {str(WAYS[way.is_apart]): way.staffed for way in ways}
    every = columns.values()
    return [
        [_("The day"), *columns],
        [_("Buses"), *(each.buses for each in every)],
        [_("Drivers"), *(len(each.crew) for each in every)],
        [_("Proven floor"), *(each.crew.fewest for each in every)],
        [_("Paid hours"), *(round(each.crew.paid_hours) for each in every)],
    ]


def money(*ways: Drivers) -> Table:
    """Return the first way's plan as the other pages count it, and then each way with its shifts."""
    plan = ways[0].result
    columns = {_("Plan, before shifts"): plan.ledger.plan}
    columns |= {str(WAYS[way.is_apart]): way.staffed.ledger for way in ways}
    return ledger.side_by_side(columns, plan.settings)


def shifts(found: Drivers) -> Table:
    table: Table = [
        [
            _("Shift"),
            _("Starts"),
            _("From"),
            _("Ends"),
            _("Paid hours"),
            _("Hours driving"),
            _("Buses"),
        ]
    ]
    for shift in found.crew.shifts:
        place = found.result.timetable.place(shift.work[0].move.origin).label
        paid, driving = (round(each / HOUR, 2) for each in (shift.end - shift.start, shift.driving))
        buses = ", ".join(dict.fromkeys(each.duty for each in shift.work))
        table.append([shift.id, Clock(shift.start), place, Clock(shift.end), paid, driving, buses])
    return table


def of_shift(shift: Shift) -> Message:
    return msg(
        "Shift {shift}: {start} to {end}, with {hours} hours' driving",
        shift=shift.id,
        start=Clock(shift.start),
        end=Clock(shift.end),
        hours=number(shift.driving / HOUR),
    )


def shift_sheet(found: Drivers, chosen: Iterable[Shift]) -> Table:
    place, least_pause = found.result.timetable.place, found.settings.driving_rules.least_pause
    return [
        [
            _("Shift"),
            _("Activity"),
            _("Starts"),
            _("Ends"),
            _("Bus"),
            _("From"),
            _("To"),
            _("Route"),
            _("Trip"),
        ],
        *(
            [
                shift.id,
                str(ACTIVITY_LABELS[move.activity]),
                Clock(move.start),
                Clock(move.end),
                bus,
                place(move.origin).label,
                place(move.destination).label,
                move.trip.route if move.trip else "",
                move.trip.id if move.trip else "",
            ]
            for shift in chosen
            for bus, move in shift.day(least_pause)
        ),
    ]


def of_shortage(found: Shortage) -> list[Message]:
    drivers = count_drivers(found.available)
    if not found.dropped:
        return [msg("With {drivers}, no trip need be dropped.", drivers=drivers)]

    def amount(value: float) -> Message:
        if found.timetable.has_distances:
            return msg("{km} km", km=number(value))
        return msg("{hours} hours", hours=number(value))

    return [
        msg(
            "With {drivers}, drop {trips}: {loss} in all.",
            drivers=drivers,
            trips=count_trips(len(found.dropped)),
            loss=amount(found.loss),
        ),
        msg("Proven the least for these duties, where a bus can skip only whole round trips.")
        if found.is_proven
        else msg(
            "That is not proven the least. With these duties, at least {loss} must go.",
            loss=amount(found.least_loss // 0.1 / 10),
        ),
    ]


def dropped(found: Shortage) -> Table:
    headers, *rows = tables.trips(found.timetable, found.dropped)
    return [
        [*headers, _("Km")],
        *([*row, trip.km] for row, trip in zip(rows, found.dropped, strict=True)),
    ]
