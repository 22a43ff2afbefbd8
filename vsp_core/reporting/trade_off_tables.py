"""The trade-offs as tables: a row for each fleet size, policy or rule that was tried."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.variants import Policies, RuleCosts, Variant
from vsp_core.i18n import Message, _, msg
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.units import number
from vsp_core.reporting import summary
from vsp_core.reporting.cells import Cell, Table, without_blank_columns


class Price(NamedTuple):
    """What one plan takes more than another: in a year's money under that aim, else by the weights."""

    buses: int
    cost: float
    settings: Settings

    @classmethod
    def of(cls, stricter: Result, freer: Result) -> "Price":
        buses, settings = stricter.figures.buses - freer.figures.buses, stricter.settings
        if settings.goal == "money":
            return cls(buses, stricter.annual_cost - freer.annual_cost, settings)
        return cls(buses, stricter.figures.operating_cost - freer.figures.operating_cost, settings)

    @property
    def rank(self) -> tuple[float, ...]:
        """Under the paper's aim, a bus outweighs any operating cost."""
        cost = round(self.cost)
        return (cost,) if self.settings.goal == "money" else (self.buses, cost)

    @property
    def is_nothing(self) -> bool:
        return self.rank <= (0,) * len(self.rank)

    @property
    def words(self) -> Message:
        if self.is_nothing:
            return msg("Nothing found")
        if self.settings.goal == "money":
            return msg("{money} a year", money=self.settings.rounded(self.cost))
        if self.buses:
            return summary.count_buses(self.buses)
        return msg("{cost} a day by the weights", cost=number(self.cost, 0))


def points(frontier: Frontier) -> Table:
    """Return a row for each fleet."""
    if frontier.points and frontier.points[0].plan.settings.goal == "money":
        return _points_in_money(frontier)
    savings = frontier.marginal_savings
    return [
        [
            _("Buses"),
            _("Cost a day, by the weights"),
            _("Its last bus saves"),
            _("Late starts, simulated"),
            _("Proven"),
        ],
        *(
            [
                p.buses,
                p.cost,
                savings.get(p.buses),
                summary.percent(p.late_share),
                _yes(p.is_proven),
            ]
            for p in frontier.points
        ),
    ]


def _points_in_money(frontier: Frontier) -> Table:
    table: Table = [
        [_("Buses"), _("Total cost a year"), _("Saved a year"), _("Late starts, simulated")]
    ]
    for point in frontier.points:
        amount = point.plan.settings.amount
        saved = None if point.saved is None else str(amount(point.saved))
        total, late = str(amount(point.total_cost)), summary.percent(point.late_share)
        table.append([point.buses, total, saved, late])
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
    """Return what each rule in force costs, against the plan without it."""
    base, table = costs.with_all.result, list[Sequence[Cell]]()
    table.append(
        [
            _("Rule"),
            _("What it costs"),
            _("Buses without it"),
            _("Late starts without it, simulated"),
        ]
    )
    for each in costs.without.values():
        price = Price.of(base, each.result).words if base and each.result else None
        table.append(_priced_row(each, price))
    return table


def policy_costs(found: Policies, base: Result) -> Table:
    """Return what each stricter policy would cost, against the rules in force."""
    table: Table = [[_("Policy"), _("What it would cost"), _("Buses"), _("Late starts, simulated")]]
    pull, link = base.settings.pull_deadheads, base.settings.link_deadheads
    is_stricter = False, pull and link, pull and link, pull or link
    stricter = [each for each, is_so in zip(found.strategies, is_stricter, strict=True) if is_so]
    stricter += [
        each for minutes, each in found.layovers.items() if minutes > base.settings.layover
    ]
    for each in stricter:
        table.append(_priced_row(each, Price.of(each.result, base).words if each.result else None))
    return table


def _priced_row(variant: Variant, price: Message | None) -> list[Cell]:
    if (result := variant.result) is None:
        return [str(variant.label), _("No schedule"), None, None]
    late = summary.percent(result.punctuality.late_share)
    return [str(variant.label), str(price or ""), result.figures.buses, late]


def _yes(fact: bool) -> str:
    return _("Yes") if fact else _("No")
