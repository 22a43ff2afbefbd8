"""Plans as tables for people, the same on the pages, in the terminal and in the files."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from vsp_core.i18n import _
from vsp_core.model.options import Weight
from vsp_core.model.result import Result
from vsp_core.model.schedule import ACTIVITY_LABELS, EMPTY_RUNS, Activity, Duty, movements
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import HOUR, MINUTE, clock
from vsp_core.model.weights import money_weights
from vsp_core.reporting import summary
from vsp_core.reporting.cells import Clock, Table, without_blank_columns
from vsp_core.reporting.comparison import costs, quantities


def comparison(result: Result) -> list[Table]:
    """Return the day's quantities, and their costs."""
    tables: list[Table] = [
        [
            [title, _("Today"), _("Plan")],
            *([str(label), today, plan] for label, today, plan in lines),
        ]
        for title, lines in (
            (_("The day"), quantities(result)),
            (_("By the weights, a day"), costs(result)),
        )
    ]
    return tables if result.today else [[[row[0], row[2]] for row in table] for table in tables]


def side_by_side(results: Mapping[str, Result]) -> Table:
    """Costs are left out, as each result may have been priced by other weights."""
    columns = [quantities(result) for result in results.values()]
    return [
        [_("The day"), *results],
        [_("Routes"), *(len(result.timetable.routes) for result in results.values())],
        [_("Trips"), *(len(result.timetable.trips) for result in results.values())],
        [_("Hours in service, a day"), *(r.timetable.service_hours for r in results.values())],
        [_("Km in service, a day"), *(r.timetable.total_km or None for r in results.values())],
        *(
            [str(lines[0].label), *(line.plan for line in lines)]
            for lines in zip(*columns, strict=True)
        ),
        [
            _("Late starts, simulated"),
            *(summary.percent(r.punctuality.late_share) for r in results.values()),
        ],
        [
            _("Total cost a year"),
            *(str(r.settings.amount(r.whole_cost)) for r in results.values()),
        ],
    ]


def duties(timetable: Timetable, schedule: Iterable[Duty]) -> Table:
    table: Table = [
        [
            _("Duty"),
            _("Depot"),
            _("Ends at"),
            _("Vehicle type"),
            _("Starts"),
            _("Ends"),
            _("Hours"),
            _("Trips"),
            _("Km in service"),
            _("Km in all"),
            _("Minutes run empty"),
            _("Idle minutes"),
            _("Minutes parked"),
            _("Routes"),
        ]
    ]
    for duty in schedule:
        moves = list(movements(timetable, duty))
        start, end, kms = moves[0].start, moves[-1].end, [move.km for move in moves]
        table.append(
            [
                duty.id,
                _place(timetable, duty.depot),
                _place(timetable, duty.end_depot) if duty.end_depot != duty.depot else None,
                duty.vehicle_type,
                Clock(start),
                Clock(end),
                round((end - start) / HOUR, 2),
                len(duty.trips),
                round(duty.km, 2) if timetable.has_distances else None,
                None if None in kms else round(sum(filter(None, kms)), 2),
                _minutes(sum(move.seconds for move in moves if move.activity in EMPTY_RUNS)),
                _minutes(sum(move.seconds for move in moves if move.activity is Activity.IDLE)),
                _minutes(sum(move.seconds for move in moves if move.activity is Activity.PARKED))
                or None,
                ", ".join(dict.fromkeys(trip.route for trip in duty.trips)),
            ]
        )
    return without_blank_columns(table)


def running_sheet(timetable: Timetable, schedule: Iterable[Duty], settings: Settings) -> Table:
    has_headsigns = any(trip.headsign for trip in timetable.trips)
    labels = {activity: str(label) for activity, label in ACTIVITY_LABELS.items()}
    table: Table = [
        [
            _("Duty"),
            _("Activity"),
            _("Starts"),
            _("Ends"),
            _("From"),
            _("To"),
            _("Route"),
            _("Trip"),
            _("Minutes"),
            _("Km"),
            _("Estimated"),
            *[_("Headsign")] * has_headsigns,
        ]
    ]
    time, km = _("time"), _("km")
    for duty in schedule:
        for move in movements(timetable, duty, settings):
            pair = timetable.place_index[move.origin], timetable.place_index[move.destination]
            is_empty, trip = move.activity in EMPTY_RUNS, move.trip
            guessed = [time] * bool(is_empty and timetable.deadheads.estimated[pair])
            guessed += [km] * bool(
                trip.km_estimated if trip else is_empty and timetable.deadheads.km_estimated[pair]
            )
            table.append(
                [
                    duty.id,
                    labels[move.activity],
                    Clock(move.start),
                    Clock(move.end),
                    _place(timetable, move.origin),
                    _place(timetable, move.destination),
                    trip.route if trip else "",
                    trip.id if trip else "",
                    _minutes(move.seconds),
                    move.km,
                    ", ".join(guessed),
                    *[(trip and trip.headsign) or ""] * has_headsigns,
                ]
            )
    return table


def pull_outs(timetable: Timetable, schedule: Iterable[Duty]) -> Table:
    """Return each time that a bus leaves a depot, by depot and time. Plates are filled in by hand."""
    rows = []
    for duty in schedule:
        parked = {stay.after: stay.depot for stay in duty.parked if stay.depot}
        leaves = [(duty.depot or duty.trips[0].origin, duty.trips[0])]
        leaves += [(parked[a.id], b) for a, b in pairwise(duty.trips) if a.id in parked]
        for depot, trip in leaves:
            run = timetable.deadhead(depot, trip.origin)
            time = trip.departure - (run.seconds if run else 0)
            rows.append((timetable.place(depot).label, time, duty.id, trip))
    return [
        [
            _("Depot"),
            _("Pull-out"),
            _("Duty"),
            _("Route"),
            _("From"),
            _("Departure"),
            _("Plate"),
            _("Driver"),
        ],
        *(
            [
                depot,
                Clock(time),
                duty,
                t.route,
                _place(timetable, t.origin),
                Clock(t.departure),
                "",
                "",
            ]
            for depot, time, duty, t in sorted(rows, key=lambda row: row[:3])
        ),
    ]


def trips(timetable: Timetable, chosen: Iterable[Trip]) -> Table:
    return [
        [_("Trip"), _("Route"), _("From"), _("To"), _("Starts"), _("Ends")],
        *(
            [
                t.id,
                t.route,
                _place(timetable, t.origin),
                _place(timetable, t.destination),
                clock(t.departure),
                clock(t.arrival),
            ]
            for t in chosen
        ),
    ]


def depots(result: Result) -> Table:
    planned = Counter(duty.depot for duty in result.schedule)
    today = Counter(duty.depot for duty in result.today.schedule) if result.today else None
    ever = {d.id: d for d in (*result.timetable.baseline.depots, *result.timetable.depots)}
    rows: Table = [
        [d.label, today[d.id] if today else None, planned[d.id], d.capacity] for d in ever.values()
    ]
    return without_blank_columns([[_("Depot"), _("Today"), _("Plan"), _("Capacity")], *rows])


def moves(timetable: Timetable, shifts: Mapping[str, int]) -> Table:
    """`timetable` has the trips as they are moved."""
    return [
        [_("Trip"), _("Route"), _("From"), _("Leaves now"), _("Would leave"), _("Minutes")],
        *(
            [
                t.id,
                t.route,
                _place(timetable, t.origin),
                Clock(t.departure - by * MINUTE),
                Clock(t.departure),
                f"{by:+}",
            ]
            for t in sorted(timetable.trips, key=lambda trip: trip.departure)
            if (by := shifts.get(t.id))
        ),
    ]


def settings(*chosen: Settings, titles: Sequence[str] = ()) -> Table:
    """Return some settings side by side, with the weights that their goals give them."""

    def described(each: Settings, name: str) -> str:
        kind = each.declared()[name].kind
        is_searched = name == "delta" and each.goal == "money" and not each.is_given(name)
        if is_searched:
            return _("Automatic")
        if name == "park" and each.goal == "money":
            return kind.describe(money_weights(each).park)
        return kind.describe(each.weight(name) if isinstance(kind, Weight) else getattr(each, name))

    return [
        [_("Setting"), *(titles or [_("Value")])],
        *(
            [str(option.label), *(described(each, name) for each in chosen)]
            for name, option in Settings.declared().items()
        ),
    ]


def _place(timetable: Timetable, place_id: str | None) -> str | None:
    return None if place_id is None else timetable.place(place_id).label


def _minutes(seconds: int) -> float:
    return round(seconds / MINUTE, 2)
