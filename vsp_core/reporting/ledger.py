"""The ledger as a table, with the same lines on every page and in every file."""

from collections.abc import Mapping

from vsp_core.i18n import Message, _, msg
from vsp_core.model.ledger import LOST_REVENUE, Ledger, Ledgers
from vsp_core.model.money import example_rates
from vsp_core.model.settings import Settings
from vsp_core.model.units import number
from vsp_core.reporting.cells import Cell, Table
from vsp_core.reporting.summary import together

LINES = {
    "buses": msg("Buses (capital)"),
    "service_hours": msg("Hours in service"),
    "service_km": msg("Km in service"),
    "other_hours": msg("Hours waiting or empty"),
    "empty_km": msg("Km run empty"),
    LOST_REVENUE: msg("Fares and subsidy lost"),
}
TOTAL = msg("Total")
EXAMPLE_COSTS = msg("These are example costs, not the company's own.")


def table(ledgers: Ledgers, settings: Settings) -> Table:
    """Return today beside the plan, with what each line saves."""
    if ledgers.today is None:
        return side_by_side({_("Plan"): ledgers.plan}, settings)
    headers, *rows = side_by_side({_("Today"): ledgers.today, _("Plan"): ledgers.plan}, settings)
    saved = [*map(ledgers.saved, ledgers.plan.lines), ledgers.today.total - ledgers.plan.total]
    return [
        [*headers, _("Saved")],
        *([*row, str(settings.amount(each))] for row, each in zip(rows, saved, strict=True)),
    ]


def side_by_side(columns: Mapping[str, Ledger], settings: Settings) -> Table:
    """Return any ledgers, each under its title."""
    names = [name for name in LINES if any(name in each.lines for each in columns.values())]

    def row(label: Message, costs: list[float]) -> list[Cell]:
        return [str(label), *(str(settings.amount(cost)) for cost in costs)]

    return [
        [_("Cost a year"), *columns],
        *(row(LINES[name], [each.cost(name) for each in columns.values()]) for name in names),
        row(TOTAL, [each.total for each in columns.values()]),
    ]


def of_rates(settings: Settings) -> Message:
    """Say what the money is counted at."""

    def rate(value: float) -> str:
        return f"{settings.currency or ''} {number(value, 2)}".strip()

    rates = msg(
        "A bus costs {bus} a year, an hour {hour} and a km {km}, on {days} days a year.",
        bus=settings.amount(settings.bus_year),
        hour=rate(settings.per_hour),
        km=rate(settings.per_km),
        days=number(settings.days),
    )
    examples = [settings.declared()[name].label for name in example_rates(settings)]
    if len(examples) == len(example_rates(Settings())):
        return together(rates, EXAMPLE_COSTS)
    some = (msg("“{label}” is an example.", label=label) for label in examples)
    return together(rates, *some)
