"""The settings that say which of two schedules is the better."""

from dataclasses import dataclass
from typing import Any

from vsp_core.i18n import Message, msg
from vsp_core.model.options import (
    Choice,
    Default,
    Number,
    Options,
    Weight,
    option,
)

WEIGHTS = "beta", "alpha", "omega", "lambda_", "mu", "delta", "kappa"
"""The aim sets each of these, unless it is given."""
LEAST_MONEY: dict[str, Any] = {"goal": "money", "buses": None} | dict.fromkeys(WEIGHTS)
"""The money aim, with nothing left in force that would steer it elsewhere."""
_GOAL = Choice(
    {"money": msg("Least money, as punctual as today"), "paper": msg("The paper's five weights")}
)


def _weight(default: float, flag: str, label: Message, help: Message, most: float = 1e6) -> Any:
    return option(Default(default), flag, Weight(0, most, default=default), label, help)


@dataclass(frozen=True, kw_only=True)
class Objective(Options):
    """The aim, and the weights of the cost that is minimised."""

    alpha: float = _weight(
        1.0,
        "--alpha",
        msg("Cost of an idle minute (α)"),
        msg(
            "A bus standing between two trips. "
            "The paper suggests a bus's price divided by its life in minutes."
        ),
    )
    beta: float | None = option(
        None,
        "--beta",
        Number(0, 1e12, unset="auto"),
        msg("Cost of one bus (β)"),
        msg(
            "The paper suggests a bus's depreciation for one day. "
            "Auto is a penalty, not a price: it is set just above the floor, to put the fleet first."
        ),
    )
    lambda_: float = _weight(
        10.0,
        "--lambda",
        msg("Cost of a route change (λ)"),
        msg(
            "A bus moving from one route to another. "
            "The paper suggests the cost of an idle minute plus a driver's pay for a minute."
        ),
    )
    mu: float = _weight(
        10.0,
        "--mu",
        msg("Cost of a km of uneven mileage (μ)"),
        msg(
            "Each km by which a bus's day differs from the fleet's mean. "
            "The paper suggests the cost of a service divided by the km between services."
        ),
    )
    omega: float = _weight(
        20.0,
        "--omega",
        msg("Cost of a minute run empty (ω)"),
        msg(
            "A deadhead: between trips, or to or from the depot. "
            "The paper suggests the cost of fuel for a minute."
        ),
    )
    goal: str = option(
        "paper",
        "--goal",
        _GOAL,
        msg("Aim"),
        msg(
            "Money takes the weights from the costs, parks buses between peaks, and prices delay just "
            "enough to be as punctual as today. A weight that is given stands."
        ),
        "paper|money",
    )
    max_late: float | None = option(
        None,
        "--max-late",
        Number(0, 100, unset="none"),
        msg("Most late starts (%)"),
        msg(
            "With the money aim: the simulated share of late starts to keep to, in place of today's."
        ),
        "PERCENT",
    )
    delta: float = _weight(
        0,
        "--delta",
        msg("Cost of a minute of knock-on delay (δ)"),
        msg("The lateness that a trip is expected to pass on to the next trip of its bus."),
        most=1e15,
    )
    kappa: float = _weight(
        0,
        "--kappa",
        msg("Cost of changing a link of today's (κ)"),
        msg("Each pair of trips that one bus runs in a row today, and that the plan parts."),
    )
    buses: int | None = option(
        None,
        "--buses",
        Number(1, 1e6, whole=True, unset="auto"),
        msg("Fixed number of buses"),
        msg("Find the cheapest schedule with exactly this many buses."),
        "N",
    )

    def is_given(self, weight: str) -> bool:
        """Tell whether the user set a weight, or left it to the aim."""
        value = getattr(self, weight)
        return value is not None and not isinstance(value, Default)

    @property
    def given_weights(self) -> list[str]:
        """The names of the weights that the user set."""
        return [name for name in WEIGHTS if self.is_given(name)]
