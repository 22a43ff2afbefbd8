"""How far each trip's running time strays from the timetable: as given, as observed, or estimated."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.trip import Trip
from vsp_core.model.units import MINUTE

GIVEN = "given"
OBSERVED, RESTS, GUESS = ESTIMATED_SOURCES = ("observed", "rests", "guess")
_NEAR = 90 * MINUTE
"""The width of the bell curve by which a trip's neighbours in time are weighed."""
_LONGEST_REST, _USUAL_REST, _USUAL_REST_WEIGHT = 20, 8, 0.5
"""Minutes. A longer rest is a gap in the work, and not a scheduler's allowance for delay."""
_RESTS_PER_SPREAD, _LEAST_SPREAD, GUESSED_SPREAD = 1.5, 0.10, 0.15
"""The last two are shares of the running time."""
_DECIMALS = 3
"""So that written tables hold an estimate exactly."""
_Duties = Iterable[Sequence[Trip]]
_Slack = Callable[[Trip, Trip], int]


@dataclass(frozen=True, eq=False)
class Delays:
    """By trip: the mean and the standard deviation of its overrun, in minutes, and their source."""

    mean: Floats
    spread: Floats
    source: list[str]

    @classmethod
    def of(cls, trips: Sequence[Trip], todays_duties: _Duties | None, slack: _Slack) -> "Delays":
        """Take the trips' own figures, and estimate the others from today's duties, if there are any.

        `slack` gives the seconds that a bus rests between two trips.
        """
        given = np.array([(trip.overrun, trip.spread) for trip in trips], float)
        fallback, spread = GUESS, GUESSED_SPREAD * _running_minutes(trips)
        if todays_duties is not None and np.isnan(given[:, 1]).any():
            fallback, spread = RESTS, _spreads_from_rests(trips, todays_duties, slack)
        return cls(
            mean=np.nan_to_num(given[:, 0]),
            spread=np.where(np.isnan(given[:, 1]), spread.round(_DECIMALS), given[:, 1]),
            source=[fallback if t.spread is None else t.delay_source or GIVEN for t in trips],
        )

    def written_into(self, trips: Sequence[Trip]) -> tuple[Trip, ...]:
        """Return the trips with no blanks, so that a change to the timetable leaves these as they are."""
        columns = zip(trips, self.mean.tolist(), self.spread.tolist(), self.source, strict=True)
        return tuple(
            replace(
                trip, overrun=mean, spread=spread, delay_source=None if source == GIVEN else source
            )
            for trip, mean, spread, source in columns
        )


def with_observed(trips: Sequence[Trip], running: Mapping[str, Sequence[int]]) -> tuple[Trip, ...]:
    """Fill the blanks from observed running seconds, by trip, wherever its line has any.

    Where few were observed near a trip, it leans on its whole line, and that on all lines. Each of
    those counts as one more observation.
    """
    minutes, departure = _running_minutes(trips), np.array([trip.departure for trip in trips])
    overruns = [
        np.array(running.get(t.id, ())) / MINUTE - m for t, m in zip(trips, minutes, strict=True)
    ]
    # By trip: the count, the sum and the sum of squares of its overruns.
    moments = np.array([(len(each), each.sum(), each @ each) for each in overruns])
    scale = np.c_[np.ones(len(trips)), minutes.clip(1), minutes.clip(1) ** 2]
    overall = moments.sum(axis=0) / (moments[:, :1] * scale).sum(axis=0).clip(1e-9)

    filled = list(trips)
    for line in _lines(trips):
        if not moments[line, 0].any():
            continue
        of_line = moments[line].sum(axis=0) + overall * scale[line].mean(axis=0)
        count, total, squares = (_near(departure[line], moments[line]) + of_line / of_line[0]).T
        means = total / count
        spreads = np.sqrt((squares / count - means**2).clip(0))
        for at, mean, spread in zip(
            line, means.round(_DECIMALS), spreads.round(_DECIMALS), strict=True
        ):
            # An estimate that was written out and read back gives way too.
            if (trip := trips[at]).delay_source or trip.overrun is trip.spread is None:
                filled[at] = replace(
                    trip, overrun=float(mean), spread=float(spread), delay_source=OBSERVED
                )
            elif trip.spread is None:
                filled[at] = replace(trip, spread=float(spread), delay_source=OBSERVED)
            elif trip.overrun is None:
                filled[at] = replace(trip, overrun=float(mean))
    return tuple(filled)


def _spreads_from_rests(trips: Sequence[Trip], duties: _Duties, slack: _Slack) -> Floats:
    """Schedulers rest buses where delays happen, so the usual rest after a trip tells its spread."""
    position = {trip.id: at for at, trip in enumerate(trips)}
    rests = np.zeros((len(trips), 2))
    for duty in duties:
        for before, after in pairwise(duty):
            minutes = slack(before, after) / MINUTE
            rests[position[before.id]] = 1, min(max(minutes, 0), _LONGEST_REST)
    usual, departure = np.zeros(len(trips)), np.array([trip.departure for trip in trips])
    for line in _lines(trips):
        count, total = _near(departure[line], rests[line]).T
        usual[line] = (total + _USUAL_REST_WEIGHT * _USUAL_REST) / (count + _USUAL_REST_WEIGHT)
    return np.maximum(usual / _RESTS_PER_SPREAD, _LEAST_SPREAD * _running_minutes(trips))


def _lines(trips: Sequence[Trip]) -> Iterator[Ints]:
    """Yield the trips of each route between the same two places."""
    lines: dict[tuple[str, str, str], list[int]] = {}
    for at, trip in enumerate(trips):
        lines.setdefault((trip.route, trip.origin, trip.destination), []).append(at)
    return map(np.array, lines.values())


def _near(departure: Ints, amounts: Floats) -> Floats:
    """Add up the amounts of all these trips for each of them, weighed by how near in time they are."""
    rows = np.array_split(departure, len(departure) // 1000 + 1)
    return np.vstack(
        [np.exp(-(((t[:, None] - departure) / _NEAR) ** 2) / 2) @ amounts for t in rows]
    )


def _running_minutes(trips: Sequence[Trip]) -> Floats:
    return np.array([trip.arrival - trip.departure for trip in trips]) / MINUTE
