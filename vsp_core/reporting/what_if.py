"""The steps that were laid over an upload, and what they come to, in words and tables."""

from vsp_core.analysis.route_costs import Freed, RouteCosts
from vsp_core.i18n import Message, _, msg
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import clock
from vsp_core.reporting.cells import Table, without_blank_columns
from vsp_core.reporting.summary import count_buses


def steps(timetable: Timetable) -> Table:
    numbered = enumerate(timetable.steps, start=1)
    rows: Table = [[at, str(step.describe(timetable))] for at, step in numbered]
    return [[_("Step"), _("What if")], *rows]


def split(result: Result) -> Table:
    """From today to the plan: today's service scheduled anew, the changes, and any edits by hand."""
    today = result.today.money if result.today else None
    stages = [(_("Today"), today.figures.buses, today.annual_cost)] if today else []
    if result.unchanged:
        stages.append((_("Today's service, scheduled anew"), *result.unchanged))
    stages.append((_("The changed service"), *(result.unedited or result.outline)))
    if result.unedited:
        stages.append((_("With the edits by hand"), *result.outline))
    table: Table = [["", _("Buses"), _("Cost a year"), _("Less than above")]]
    before, service = None, result.whole_cost - result.annual_cost
    for label, buses, money in stages:
        saved = None if before is None else str(result.settings.amount(before - money))
        table.append([label, buses, str(result.settings.amount(money + service)), saved])
        before = money
    return table


def of_route_costs(costs: RouteCosts, settings: Settings) -> Message:
    if not costs.routes:
        return msg("No plan was found without any one route.")
    losing = [each for each in costs.routes if (_margin(each) or 0) < 0]
    if worst := min(losing, key=lambda each: _margin(each) or 0, default=None):
        return msg(
            "Route {route} loses the most: about {money} a year.",
            route=worst.trips[0].route,
            money=settings.rounded(-(_margin(worst) or 0)),
        )
    dearest = max(costs.routes, key=lambda each: each.annual_cost)
    return msg(
        "Route {route} costs the most to run: about {money} a year, with {buses}.",
        route=dearest.trips[0].route,
        buses=count_buses(max(0, dearest.buses)),
        money=settings.rounded(dearest.annual_cost),
    )


def _margin(freed: Freed) -> float | None:
    return None if freed.revenue is None else freed.revenue - freed.annual_cost


def route_table(costs: RouteCosts, settings: Settings) -> Table:
    """Revenue and margin have columns only if some route's revenue is given."""
    table: Table = [
        [_("Route"), _("Trips"), _("Buses"), _("Cost a year"), _("Revenue"), _("Margin")]
    ]
    for each in costs.routes:
        sums = each.annual_cost, each.revenue, _margin(each)
        money = (None if value is None else str(settings.rounded(value)) for value in sums)
        table.append([each.trips[0].route, len(each.trips), each.buses, *money])
    return without_blank_columns(table)


def peak_table(timetable: Timetable, costs: RouteCosts, settings: Settings) -> Table:
    table: Table = [[_("Trip"), _("Route"), _("From"), _("Starts"), _("Cost a year")]]
    for each in costs.peak_trips:
        (trip,), money = each.trips, str(settings.rounded(each.annual_cost))
        place = timetable.place(trip.origin).label
        table.append([trip.id, trip.route, place, clock(trip.departure), money])
    return table
