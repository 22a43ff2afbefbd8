"""A result in words and in one table, for the command, the pages, the workbook and the report alike."""

from typing import NamedTuple

from vsp_core.i18n import Message, msg, nmsg
from vsp_core.model.figures import TERM_LABELS, Figures
from vsp_core.model.result import Result
from vsp_core.model.units import number


class Line(NamedTuple):
    label: Message
    today: float | None
    plan: float | None


def count_buses(count: int) -> Message:
    return nmsg("{n} bus", "{n} buses", count)


def count_trips(count: int) -> Message:
    return nmsg("{n} trip", "{n} trips", count)


def headline(result: Result) -> Message:
    buses = result.figures.buses
    values: dict[str, object] = {
        "buses": count_buses(buses),
        "trips": count_trips(len(result.timetable.trips)),
    }
    if result.today is None:
        return msg("{buses} can run the {trips}.", **values)
    today = result.today.figures.buses
    if today == buses:
        return msg("{buses} can run the {trips}, the same as today.", **values)
    values |= {"today": number(today), "change": number(abs(today - buses))}
    if buses < today:
        return msg("{buses} can run the {trips}: {change} fewer than today's {today}.", **values)
    return msg("It takes {buses} to run the {trips}: {change} more than today's {today}.", **values)


def fleet_certainty(result: Result) -> Message:
    if result.min_buses == result.figures.buses:
        return msg("Proven: no schedule under these rules has fewer buses.")
    floor = count_buses(result.min_buses)
    return msg("No schedule under these rules has fewer than {floor}.", floor=floor)


def cost_certainty(result: Result) -> Message:
    if result.status == "optimal":
        return msg("The cost is optimal: it is proven that no schedule is cheaper.")
    saving = number(result.figures.total_cost - result.lower_bound, 2)
    if result.gap is None:
        return msg(
            "The cost is not proven optimal. A better schedule could save at most {saving}.",
            saving=saving,
        )
    return msg(
        "The cost is not proven optimal. A better schedule could save at most {saving}, which is "
        "{gap} of the operating cost.",
        saving=saving,
        gap=f"{result.gap:.1%}" if result.gap >= 0.001 else "< 0.1%",
    )


def quantities(result: Result) -> list[Line]:
    labels = {
        "buses": msg("Buses"),
        "idle_minutes": msg("Idle minutes"),
        "deadhead_minutes": msg("Minutes run empty"),
        "deadheads": msg("Empty runs"),
        "route_changes": msg("Route changes"),
        "km_deviation": msg("Uneven mileage (km)"),
    }
    today = result.today and result.today.figures
    return [
        Line(label, getattr(today, name, None), getattr(result.figures, name))
        for name, label in labels.items()
    ]


def costs(result: Result) -> list[Line]:
    def amounts(figures: Figures) -> list[float]:
        terms = [figures.costs[term] for term in operating]
        return [*terms, figures.operating_cost, figures.costs["bus"], figures.total_cost]

    operating = [term for term in TERM_LABELS if term != "bus"]
    is_penalty = result.settings.beta is None
    labels = [TERM_LABELS[term] for term in operating]
    labels += [msg("Operating cost")]
    labels += [msg("Buses (a penalty, not money)") if is_penalty else TERM_LABELS["bus"]]
    labels += [msg("Total cost")]
    today = amounts(result.today.figures) if result.today else [None] * len(labels)
    return [Line(*line) for line in zip(labels, today, amounts(result.figures), strict=True)]
