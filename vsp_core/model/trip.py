"""One timetabled trip."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Trip:
    """A run in service between two places. Times and the layover are in seconds."""

    id: str
    route: str
    origin: str
    destination: str
    departure: int
    arrival: int
    km: float | None = None
    km_estimated: bool = False
    current_duty: str | None = None
    importance: float | None = None
    layover: int = 0
    vehicle_types: tuple[str, ...] = ()
    """The types that may run it; empty for any."""
    via: str | None = None
    direction: str | None = None
    overrun: float | None = None
    """The mean of its real running time less the scheduled one, in minutes."""
    spread: float | None = None
    """The standard deviation of that. `Timetable.delays` fills the blanks of both."""
    delay_source: str | None = None
    """What those were estimated from, if they are estimates."""
    arrival_estimated: bool = False
    current_pull_out: str | None = None
    """On the first trip of one of today's duties: the depot that its bus is known to come from."""
    current_pull_in: str | None = None
    """On the last: the depot that its bus is known to go to."""
    headsign: str | None = field(default=None, compare=False)
    """What the bus shows on its front. No plan depends on it, so it is not compared."""
    revenue: float | None = None
    """Its share of its route's fares and subsidy for the day."""
