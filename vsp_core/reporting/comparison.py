"""The day's quantities and weighted costs, today beside the plan."""

from typing import NamedTuple

from vsp_core.i18n import Message, msg
from vsp_core.model.figures import TERM_LABELS, Figures
from vsp_core.model.result import Result


class Line(NamedTuple):
    label: Message
    today: float | None
    plan: float | None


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
        terms = [figures.costs.get(term, 0.0) for term in operating]
        return [*terms, figures.operating_cost, figures.costs["bus"], figures.total_cost]

    operating = [term for term in result.figures.costs if term != "bus"]
    is_penalty = result.settings.beta is None and result.settings.goal == "paper"
    labels = [TERM_LABELS[term] for term in operating]
    labels += [msg("Operating cost")]
    labels += [msg("Buses (a penalty, not money)") if is_penalty else TERM_LABELS["bus"]]
    labels += [msg("Weighted sum")]
    today = amounts(result.today.figures) if result.today else [None] * len(labels)
    return [Line(*line) for line in zip(labels, today, amounts(result.figures), strict=True)]
