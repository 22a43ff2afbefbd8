"""Results as tables for people, the same on the pages, in the terminal and in the files."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.retime import Retiming, Step
from vsp_core.analysis.savings import money_saved
from vsp_core.analysis.variants import RuleCosts, Variant
from vsp_core.i18n import _
from vsp_core.model.breaks import Break
from vsp_core.model.figures import TERM_LABELS, Figures
from vsp_core.model.money import Rates
from vsp_core.model.options import Options
from vsp_core.model.result import Result
from vsp_core.model.schedule import ACTIVITY_LABELS, EMPTY_RUNS, Activity, Duty, movements
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import HOUR, MINUTE, clock, number
from vsp_core.reporting import summary

Cell = str | float | None
Table = list[Sequence[Cell]]
"""The first row is the headers."""


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "–" if cell is None else number(cell)


def alignments(table: Table) -> list[str]:
    """Return each column's side: amounts go to the right, and words and the first column left."""

    def is_amount(cell: Cell) -> bool:
        return not isinstance(cell, str) or not cell or cell[-1].isdigit()

    return [
        "right" if at and all(map(is_amount, column[1:])) else "left"
        for at, column in enumerate(zip(*table, strict=True))
    ]


def comparison(result: Result) -> list[Table]:
    """Return the day's quantities, and their costs."""
    tables: list[Table] = [
        [
            [title, _("Today"), _("Plan")],
            *([str(label), today, plan] for label, today, plan in lines),
        ]
        for title, lines in (
            (_("The day"), summary.quantities(result)),
            (_("Its cost"), summary.costs(result)),
        )
    ]
    return tables if result.today else [[[row[0], row[2]] for row in table] for table in tables]


def side_by_side(results: Mapping[str, Result]) -> Table:
    """Costs are left out, as each result may have been priced by other weights."""
    columns = [summary.quantities(result) for result in results.values()]
    return [
        [_("The day"), *results],
        [_("Trips"), *(len(result.timetable.trips) for result in results.values())],
        *(
            [str(lines[0].label), *(line.plan for line in lines)]
            for lines in zip(*columns, strict=True)
        ),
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
            _("Minutes run empty"),
            _("Idle minutes"),
            _("Routes"),
        ]
    ]
    for duty in schedule:
        moves = list(movements(timetable, duty))
        start, end = moves[0].start, moves[-1].end
        table.append(
            [
                duty.id,
                _place(timetable, duty.depot),
                _place(timetable, duty.end_depot) if duty.end_depot != duty.depot else None,
                duty.vehicle_type,
                clock(start),
                clock(end),
                round((end - start) / HOUR, 2),
                len(duty.trips),
                round(duty.km, 2) if timetable.has_distances else None,
                _minutes(sum(move.seconds for move in moves if move.activity in EMPTY_RUNS)),
                _minutes(sum(move.seconds for move in moves if move.activity is Activity.IDLE)),
                ", ".join(dict.fromkeys(trip.route for trip in duty.trips)),
            ]
        )
    return _without_blank_columns(table)


def running_sheet(timetable: Timetable, schedule: Iterable[Duty], breaks: Sequence[Break]) -> Table:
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
        ]
    ]
    time, km = _("time"), _("km")
    for duty in schedule:
        for move in movements(timetable, duty, breaks):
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
                    clock(move.start),
                    clock(move.end),
                    _place(timetable, move.origin),
                    _place(timetable, move.destination),
                    trip.route if trip else "",
                    trip.id if trip else "",
                    _minutes(move.seconds),
                    move.km,
                    ", ".join(guessed),
                ]
            )
    return table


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
    rows: Table = [
        [d.label, today[d.id] if today else None, planned[d.id], d.capacity]
        for d in result.timetable.depots
    ]
    return _without_blank_columns([[_("Depot"), _("Today"), _("Plan"), _("Capacity")], *rows])


def points(frontier: Frontier) -> Table:
    terms = ("idle", "deadhead", "route_change")
    table: Table = [
        [
            _("Buses"),
            _("Operating cost"),
            _("Its last bus saves"),
            *(str(TERM_LABELS[t]) for t in terms),
            _("Proven"),
        ]
    ]
    savings = frontier.marginal_savings
    for point in frontier.points:
        costs = [point.figures.costs[term] for term in terms]
        table.append(
            [point.buses, point.cost, savings.get(point.buses), *costs, _yes(point.is_proven)]
        )
    return table


def variants(title: str, solved: Iterable[Variant]) -> Table:
    table: Table = [
        [
            title,
            _("Buses"),
            _("Idle minutes"),
            _("Minutes run empty"),
            _("Route changes"),
            _("Uneven mileage (km)"),
            _("Proven"),
        ]
    ]
    for each in solved:
        names = ("buses", "idle_minutes", "deadhead_minutes", "route_changes", "km_deviation")
        proven = _yes(each.result.status == "optimal") if each.result else _("No schedule")
        table.append(
            [str(each.label), *(getattr(each.figures, name, None) for name in names), proven]
        )
    return table


def rule_costs(costs: RuleCosts) -> Table:
    base = costs.with_all.figures
    table: Table = [
        [
            _("Rule"),
            _("Buses without it"),
            _("Its cost in buses"),
            _("Its operating cost"),
            _("Proven"),
        ]
    ]
    for each in costs.without.values():
        lifted, is_proven = (
            each.figures,
            all(v.result and v.result.status == "optimal" for v in (each, costs.with_all)),
        )
        cost = (
            [base.buses - lifted.buses, base.operating_cost - lifted.operating_cost]
            if base and lifted
            else [None, None]
        )
        table.append([str(each.label), lifted.buses if lifted else None, *cost, _yes(is_proven)])
    return table


def retiming_steps(found: Retiming) -> Table:
    before = found.before.figures.buses
    return [
        [_("Buses"), _("Buses freed"), _("Trips moved"), _("Minutes moved in all")],
        *(
            [
                buses := step.result.figures.buses,
                before - buses,
                len(step.shifts),
                sum(map(abs, step.shifts.values())),
            ]
            for step in found.steps
        ),
    ]


def moves(step: Step) -> Table:
    timetable = step.result.timetable
    return [
        [_("Trip"), _("Route"), _("From"), _("Leaves now"), _("Would leave"), _("Minutes")],
        *(
            [
                t.id,
                t.route,
                _place(timetable, t.origin),
                clock(t.departure - by * MINUTE),
                clock(t.departure),
                f"{by:+}",
            ]
            for t in sorted(timetable.trips, key=lambda trip: trip.departure)
            if (by := step.shifts.get(t.id))
        ),
    ]


def money(today: Figures, plan: Figures, rates: Rates) -> Table:
    lines = money_saved(today, plan, rates)
    return [
        [_("Saving"), _("Amount"), _("A year")],
        *(
            [str(label), amount, None if year is None else rates.show(year)]
            for label, amount, year in lines
        ),
        [_("In all"), "", rates.show(sum(line.a_year or 0 for line in lines))],
    ]


def settings(*chosen: Options, titles: Sequence[str] = ()) -> Table:
    """Return one set of options, or several of one kind side by side."""
    return [
        [_("Setting"), *(titles or [_("Value")])],
        *(
            [str(option.label), *(option.kind.describe(getattr(each, name)) for each in chosen)]
            for name, option in chosen[0].declared().items()
        ),
    ]


def _place(timetable: Timetable, place_id: str | None) -> str | None:
    return None if place_id is None else timetable.place(place_id).label


def _minutes(seconds: int) -> float:
    return round(seconds / MINUTE, 2)


def _yes(fact: bool) -> str:
    return _("Yes") if fact else _("No")


def _without_blank_columns(table: Table) -> Table:
    filled = [any(cell is not None for cell in column[1:]) for column in zip(*table, strict=True)]
    return [[cell for cell, keep in zip(row, filled, strict=True) if keep] for row in table]
