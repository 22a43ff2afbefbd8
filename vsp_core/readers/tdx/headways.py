"""Turn the periods of headways of one sub-route and direction into departures."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple


class Period(NamedTuple):
    """A part of the day in which buses leave at a range of headways. All are in seconds."""

    start: int
    end: int
    shortest: int
    longest: int

    @property
    def headways(self) -> tuple[int, int]:
        return self.shortest, self.longest

    @property
    def mean_headway(self) -> int:
        return round((self.shortest + self.longest) / 2)


def headway_departures(periods: Sequence[Period]) -> Iterator[tuple[int, Period]]:
    """Yield each departure, in order of time, with the one of the periods that it belongs to.

    A headway carries on from one period into the next, and the last bus leaves at the last end.
    """
    for spell in _spells(periods):
        departures = _ending_on_time(_at_mean_headways(spell), spell)
        for departure in departures:
            yield departure, next(part.whole for part in reversed(spell) if part.start <= departure)


class _Part(NamedTuple):
    """The stretch of a period in which its headway holds."""

    start: int
    end: int
    whole: Period


def _spells(periods: Sequence[Period]) -> list[list[_Part]]:
    """Return the spells of unbroken service. Where periods overlap, the shorter headway holds."""
    spells: list[list[_Part]] = []
    changes = sorted({time for period in periods for time in (period.start, period.end)})
    for start, end in pairwise(changes):
        covering = (period for period in periods if period.start <= start < period.end)
        period = min(covering, key=lambda each: each.mean_headway, default=None)
        if period is None:
            continue
        before = spells[-1][-1] if spells else None
        # A pause that is shorter than a headway, as from 06:59 to 07:00, is no break in service.
        if before and start - before.end < min(before.whole.shortest, period.shortest):
            spells[-1][-1] = before._replace(end=start)
            spells[-1].append(_Part(start, end, period))
        else:
            spells.append([_Part(start, end, period)])
    return spells


def _at_mean_headways(spell: list[_Part]) -> list[int]:
    """Return the departures before the spell's end. At a change, the shorter headway holds."""
    departures: list[int] = []
    due = spell[0].start
    for start, end, period in spell:
        if departures:
            due = max(start, min(due, departures[-1] + period.mean_headway))
        if own := range(due, end, period.mean_headway):
            departures += own
            due = own[-1] + period.mean_headway
    return departures


def _ending_on_time(departures: list[int], spell: list[_Part]) -> list[int]:
    """Add the last bus, and space out as few before it as will keep the gaps within their range."""
    end, period = spell[-1].end, spell[-1].whole
    others = [part for part in spell if part.whole.headways != period.headways]
    alike_since = others[-1].end if others else spell[0].start
    least_gap = min(period.shortest, others[-1].whole.shortest) if others else period.shortest
    in_time = [
        departure
        for departure in departures
        if end - departure >= (period.shortest if departure >= alike_since else least_gap)
    ]
    for kept in range(len(in_time), 0, -1):
        anchor = in_time[kept - 1]
        left = end - anchor
        gaps = math.ceil(left / period.longest)
        if gaps * period.shortest <= left:
            return in_time[:kept] + [anchor + left * n // gaps for n in range(1, gaps + 1)]
        if anchor <= alike_since:
            break
    # The range is too narrow to end on time. A long gap, unlike a short one, adds no bus.
    return [*(in_time or departures[:1]), end]
