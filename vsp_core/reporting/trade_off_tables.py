"""The trade-offs as tables: a row for each fleet size, policy or rule that was tried."""

from collections.abc import Iterable

from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.retime import Retiming
from vsp_core.analysis.variants import RuleCosts, Variant
from vsp_core.i18n import _
from vsp_core.model.figures import TERM_LABELS
from vsp_core.model.result import Result
from vsp_core.reporting import summary
from vsp_core.reporting.cells import Table, without_blank_columns


def points(frontier: Frontier) -> Table:
    first = frontier.points[0].figures.costs if frontier.points else {}
    terms = [term for term in first if term not in ("bus", "balance")]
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


def punctuality(plans: Iterable[Result]) -> Table:
    table: Table = [[_("Buses"), _("Late starts, simulated"), _("Money a year"), _("Saved a year")]]
    for each in plans:
        saved = None if each.saved is None else str(each.settings.amount(each.saved))
        late = summary.percent(each.punctuality.late_share)
        table.append([each.figures.buses, late, str(each.settings.amount(each.annual_cost)), saved])
    return without_blank_columns(table)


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


def _yes(fact: bool) -> str:
    return _("Yes") if fact else _("No")
