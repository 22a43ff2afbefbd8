"""The week in words and tables."""

from collections.abc import Iterator
from dataclasses import replace
from operator import mul

from vsp_core.analysis.week import Mileage
from vsp_core.i18n import Message, _, msg, nmsg
from vsp_core.model.units import number
from vsp_core.model.week import WEEKS_A_YEAR, Day, Week, named
from vsp_core.reporting import ledger
from vsp_core.reporting.cells import Clock, Table
from vsp_core.reporting.summary import (
    ON_ESTIMATES,
    count_buses,
    is_less_punctual,
    of_fewer_trips,
    together,
)
from vsp_core.solver import CUT_SHORT


def headline(week: Week) -> Message:
    values = {"buses": count_buses(week.fleet.buses), "days": named(week.busiest_days)}
    fleet = (
        msg("The week takes {buses}, set by {days}.", **values)
        if week.fleet.buses == week.most_on_a_day
        else msg(
            "The week takes {buses}, though no day takes more than {most}.",
            most=number(week.most_on_a_day),
            **values,
        )
    )
    is_estimated = any(plan.timetable.has_estimated_arrivals for plan in week.running)
    doubt = ON_ESTIMATES if is_estimated else None
    changed = msg("This is for a changed service.") if week.changes_service else None
    return together(fleet, _against_today(week), changed, doubt)


def _against_today(week: Week) -> Message | None:
    if week.saved is None or week.todays_fleet is None:
        return None
    values = {
        "money": week.settings.rounded(abs(week.saved)),
        "today": number(week.todays_fleet.buses),
    }
    if round(week.saved) == 0:
        return msg("It costs the same as today's {today}.", **values)
    if week.saved < 0:
        return msg("It costs {money} a year more than today's {today}.", **values)
    if any(plan.timetable.drops_unknown_revenue for plan in week.running):
        return of_fewer_trips(week.settings.rounded(week.saved))
    saving = msg("It saves {money} a year against today's {today}.", **values)
    if any(map(is_less_punctual, week.running)):
        return together(saving, msg("That is not like for like, as more trips would start late."))
    return saving


def of_fleet(week: Week) -> Iterator[Message]:
    if more := week.fleet.buses - week.most_on_a_day:
        yield msg(
            "It takes {buses} more than its busiest day, as a bus keeps to its depot and its type, "
            "and must get from one day's duty to the next in time.",
            buses=count_buses(more),
        )
    if moving := sum(line.next_week != at for at, line in enumerate(week.rotation)):
        yield nmsg(
            "{n} bus takes over another's row in the week after.",
            "{n} buses take over another's row in the week after.",
            moving,
        )


def of_rotation(week: Week) -> Message:
    if not week.has_distances:
        return msg("Some distances are unknown, so the hours in service are evened out instead.")
    spread = msg(
        "A bus runs {km} km a week in service, and is on average {share} from that mean. Within "
        "one day, duties are on average {daily} from theirs.",
        km=number(week.mean_km, 0),
        share=f"{week.weekly_spread:.1%}",
        daily=f"{week.daily_spread:.1%}",
    )
    homes = {(duty.depot, duty.vehicle_type) for plan in week.running for duty in plan.schedule}
    apart = msg("Km are evened out only among buses of one depot and type.")
    alike = msg(
        "Each day's km were evened out too (μ). Without that, long and short duties can be mixed, "
        "and the week may come out more even."
    )
    return together(
        spread, apart if len(homes) > 1 else None, alike if week.evens_each_day else None
    )


def day_label(day: Day) -> str:
    return _("{day} {date}", day=day.name, date=day.date) if day.date else str(day.name)


def days(week: Week) -> Table:
    has_today = bool(week.todays_days)
    rows: Table = [
        [
            _("Day"),
            _("Trips"),
            _("Buses"),
            *[_("Today's buses")] * has_today,
            _("Hours idle or empty"),
        ]
    ]
    for day, plan in zip(week.days, week.plans, strict=True):
        if plan is None:
            rows.append([str(day.name), 0, 0, *[0] * has_today, 0])
            continue
        today = plan.today.money.figures.buses if plan.today and plan.today.money else None
        trips, hours = len(plan.timetable.trips), round(plan.money.paid_hours, 1)
        rows.append([str(day.name), trips, plan.figures.buses, *[today] * has_today, hours])
    return rows


def money(week: Week) -> Table:
    return ledger.table(week.ledger, week.settings)


def assumptions(week: Week) -> Iterator[Message]:
    if first := week.days[0].date:
        yield msg("The week starts on {date}.", date=first)
    yield msg(
        "A year counts each bus once, and each day of this week {weeks} times. Holidays and spare "
        "buses are left out.",
        weeks=WEEKS_A_YEAR,
    )
    over_a_year = replace(week.settings, days=round(len(week.running) * WEEKS_A_YEAR))
    yield ledger.of_rates(over_a_year)
    if week.todays_days and not week.todays_fleet:
        yield msg("Some days lack today's duties, so the week is not compared with today.")


def rotation(week: Week) -> Table:
    headers = [_("Bus"), _("Depot"), _("Vehicle type"), *map(day_label, week.days)]
    rows: Table = [[*headers, _("Km in service"), _("Row in the week after")]]
    for bus, line in enumerate(week.rotation, start=1):
        homes = (
            (duty.depot and plan.timetable.place(duty.depot).label, duty.vehicle_type)
            for duty, plan in zip(line.duties, week.plans, strict=True)
            if duty and plan
        )
        duties = (duty.id if duty else None for duty in line.duties)
        km = round(line.km, 1) if week.has_distances else None
        rows.append([bus, *next(homes, (None, None)), *duties, km, line.next_week + 1])
    return rows


def duties(week: Week) -> Table:
    rows: Table = [
        [
            _("Day"),
            _("Bus"),
            _("Duty"),
            _("Trip"),
            _("Route"),
            _("From"),
            _("Departure"),
            _("To"),
            _("Arrival"),
        ]
    ]
    for at, (day, plan) in enumerate(zip(week.days, week.plans, strict=True)):
        for bus, line in enumerate(week.rotation, start=1):
            if plan and (duty := line.duties[at]):
                place = plan.timetable.place
                rows += [
                    [
                        *(day_label(day), bus, duty.id, trip.id, trip.route),
                        *(place(trip.origin).label, Clock(trip.departure)),
                        *(place(trip.destination).label, Clock(trip.arrival)),
                    ]
                    for trip in duty.trips
                ]
    return rows


def of_mileage(found: Mileage) -> list[Message]:
    rotating, within_day = found
    extra = within_day.idle_hours - rotating.idle_hours
    extra += within_day.empty_hours - rotating.empty_hours
    idle = (
        msg("{hours} more hours idle or empty a week", hours=number(extra, 0))
        if round(extra) > 0
        else msg("no more hours idle or empty")
    )
    return [
        msg(
            "Evening out each day leaves duties {daily} from their day's mean km, for {idle}. "
            "The rotation alone leaves buses {weekly} from the week's mean, and changes no duty.",
            daily=f"{within_day.daily_spread:.1%}",
            idle=idle,
            weekly=f"{rotating.weekly_spread:.1%}",
        ),
        *[CUT_SHORT] * any(CUT_SHORT in plan.warnings for week in found for plan in week.running),
    ]


def mileage(found: Mileage) -> Table:
    def late(week: Week) -> float:
        trips = [len(plan.timetable.trips) for plan in week.running]
        shares = [plan.punctuality.late_share for plan in week.running]
        return sum(map(mul, trips, shares)) / sum(trips)

    return [
        [_("Evening out the km"), _("By the rotation alone"), _("Within each day too (μ)")],
        [_("Buses"), *(week.fleet.buses for week in found)],
        [_("Hours idle, a week"), *(week.idle_hours for week in found)],
        [_("Hours run empty, a week"), *(week.empty_hours for week in found)],
        [_("Late starts, simulated"), *(f"{late(week):.1%}" for week in found)],
        [_("A duty from its day's mean km"), *(f"{week.daily_spread:.1%}" for week in found)],
        [_("A bus from the week's mean km"), *(f"{week.weekly_spread:.1%}" for week in found)],
    ]
