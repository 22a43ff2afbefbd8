"""What the manager chooses: the aim, the costs, the rules, and how hard to search."""

import math
from dataclasses import dataclass, replace

from vsp_core.model.settings.bus_rules import BusRules
from vsp_core.model.settings.driver_rules import DriverRules
from vsp_core.model.settings.objective import Objective
from vsp_core.model.settings.rates import Rates
from vsp_core.model.settings.search import Search

PARK_MINUTES = 60
"""Of a parked bus's stay, this much is paid, unless a setting says otherwise."""
_PAY_MINUTES = {"alpha": 1, "omega": 1, "lambda_": 2, "kappa": 6, "delta": 10, "mu": 0}
"""The weights of the money goal, in minutes of pay."""


# A dataclass lists the fields of its last base first.
@dataclass(frozen=True, kw_only=True, eq=False)
class Settings(Search, DriverRules, BusRules, Rates, Objective):
    """The settings of a solve. Each field mirrors the command's flag of the same name."""

    def weight(self, name: str) -> float:
        """Return a weight other than β as it is in force. A search may still replace δ."""
        if self.goal == "money" and not self.is_given(name):
            return _PAY_MINUTES[name] * self.minutes_pay
        return float(getattr(self, name))

    @property
    def limits_duties(self) -> bool:
        """Whether a limit on a driver's day holds for each bus's duty."""
        return self.duty_rules.limits_driving or math.isfinite(self.duty_rules.most_span)

    def for_buses(self) -> "Settings":
        """Return these settings without the drivers' rules that have no say in the buses' plan."""
        if self.limits_duties:
            return replace(self, change_minutes=DriverRules.change_minutes)
        return replace(self, **DriverRules().as_dict())

    def _meaning(self) -> tuple[object, ...]:
        """With the money goal, a weight that is given differs from the same number by default."""
        given = [self.is_given(name) for name in _PAY_MINUTES if self.goal == "money"]
        return (*vars(self).values(), *given)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())
