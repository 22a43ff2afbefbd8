"""Put the times of a table on the service day, which runs on past 24:00."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.timetable import Trip
from vsp_core.model.units import DAY, HOUR, clock, parse_clock
from vsp_core.readers.findings import BadRowError

ANY_NIGHT_TRIP, _LONGEST_NIGHT_TRIP = 8 * HOUR, 18 * HOUR
_LATEST_NIGHT_DEPARTURE = 4 * HOUR
_LATE_EVENING = 22 * HOUR


@dataclass
class ServiceDay:
    """Surveys the trips as written, and then places them one by one."""

    written: list[Trip]
    given_start: str | None
    wrapped: list[str] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        longest = max((trip.arrival - trip.departure for trip in self.written), default=0)
        self._longest_wrap = min(max(ANY_NIGHT_TRIP, 1.5 * longest), _LONGEST_NIGHT_TRIP)
        self._lull = self._night_lull()
        # Only a table that shows 00:20 for 24:20 can mean the day's end by an early time.
        clock_wraps = any(self._wraps(trip) for trip in self.written)
        if self.given_start is not None:
            self.start = parse_clock(self.given_start)
        else:
            self.start = self._lull if clock_wraps else 0

    def place(self, trip: Trip, dated: bool) -> Trip:
        if dated and trip.departure >= DAY + max(self.start, 6 * HOUR):
            cause = msg("Trip {trip} departs on a later day than the first trips.", trip=trip.id)
            raise BadRowError(cause, msg("Keep the rows of one service day."))
        if trip.arrival < trip.departure:
            if dated or not self._wraps(trip):
                raise arrives_early(trip.id, trip.departure, trip.arrival)
            self.wrapped.append(trip.id)
            trip = replace(trip, arrival=trip.departure + (trip.arrival - trip.departure) % DAY)
        if trip.departure < self.start and not dated:
            self.moved.append(trip.id)
            trip = replace(trip, departure=trip.departure + DAY, arrival=trip.arrival + DAY)
        return trip

    def warnings(self) -> list[Message]:
        found = [wrapped_trips(self.wrapped)] if self.wrapped else []
        if self.moved:
            found.append(
                nmsg(
                    "The service day starts at {time} (--day-start), so trip {trips} runs at its end.",
                    "The service day starts at {time} (--day-start), so {n} trips run at its end: {trips}.",
                    len(self.moved),
                    time=clock(self.start),
                    trips=listing(self.moved),
                )
            )
        elif self._lull and self.given_start is None:
            found.append(
                msg(
                    "Trips just after 00:00 were read as the first of the day. If they are its last, "
                    "start the service day at {time} (--day-start).",
                    time=clock(self._lull),
                )
            )
        hours = {trip.departure // HOUR for trip in self.written}
        if {1, 12} <= hours <= set(range(1, 13)):
            found.append(
                msg(
                    "No trip departs after 12:59, so 1:00 may stand for the afternoon. It was read as "
                    "the night. If that is wrong, write 13:00 or 1:00 PM."
                )
            )
        return found

    def _wraps(self, trip: Trip) -> bool:
        length = trip.arrival - trip.departure
        return length < 0 and trip.arrival < DAY and 0 < length % DAY <= self._longest_wrap

    def _night_lull(self) -> int:
        """Return a time between the night's last trips and the morning's first, or 0 if none stands out."""
        departures = sorted(trip.departure for trip in self.written)
        if not departures or not _LATE_EVENING <= departures[-1] < DAY:
            return 0
        gaps = [(b - a, a) for a, b in pairwise(departures) if a < _LATEST_NIGHT_DEPARTURE]
        length, since = max(gaps, default=(0, 0))
        over_midnight = departures[0] + DAY - departures[-1]
        if length <= max(HOUR, over_midnight):
            return 0
        return max((since // HOUR + 1) * HOUR, min((since + length // 2) // HOUR, 3) * HOUR)


def goes_backwards(seconds: int) -> bool:
    """Tell whether a step from one time to the next is one back. A long one is over midnight."""
    return ANY_NIGHT_TRIP - DAY < seconds < 0


def wrapped_trips(trip_ids: list[str]) -> Message:
    return nmsg(
        "Trip {trips} was read as arriving after midnight.",
        "{n} trips were read as arriving after midnight: {trips}.",
        len(trip_ids),
        trips=listing(trip_ids),
    )


def arrives_early(trip_id: str, departure: int, arrival: int) -> BadRowError:
    cause = msg(
        "Trip {trip} arrives at {arrival}, before it departs at {departure}.",
        trip=trip_id,
        arrival=clock(arrival),
        departure=clock(departure),
    )
    remedy = msg(
        "Correct one of the times. If it really runs overnight, write {time}.",
        time=clock(arrival + DAY),
    )
    return BadRowError(cause, remedy)
