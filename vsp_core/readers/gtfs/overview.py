"""What there is to choose from in a feed."""

import datetime
from dataclasses import dataclass, field


@dataclass
class FeedOverview:
    agencies: dict[str, str]
    """Names by id."""
    routes: dict[str, str]
    """Names by id."""
    modes: list[str]
    trips_by_day: dict[datetime.date, int] = field(default_factory=dict)
    date: datetime.date | None = None
    """The day that was read."""
    timezone: str = ""
    """The name of the zone that its times are in, if it gives one."""
