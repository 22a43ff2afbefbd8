"""Try every schedule of a tiny timetable. Written from the model's definition, sharing no code."""

import math
from collections import Counter
from itertools import pairwise, product


def costs_by_fleet(timetable, settings, beta):
    """Return the least total cost for each number of buses that has a schedule."""
    best, options = {}, {}
    total_km = sum(trip.km for trip in timetable.trips)
    for chains in _partitions(timetable, settings, list(timetable.trips)):
        for chain in chains:
            if chain not in options:
                options[chain] = list(_ways_to_run(timetable, settings, beta, chain))
        uneven = sum(abs(sum(t.km for t in chain) - total_km / len(chains)) for chain in chains)
        for ways in product(*(options[chain] for chain in chains)):
            cost = sum(way[0] for way in ways) + settings.mu * uneven
            if cost < best.get(len(chains), math.inf) and _fleet_fits(timetable, ways):
                best[len(chains)] = cost
    return best


def _partitions(timetable, settings, trips):
    """Put the last trip at every position of every partition of the others."""

    def arrangements(count):
        if not count:
            yield ()
            return
        trip = trips[count - 1]
        for chains in arrangements(count - 1):
            yield (*chains, (trip,))
            for number, chain in enumerate(chains):
                for at in range(len(chain) + 1):
                    longer = (*chain[:at], trip, *chain[at:])
                    if all(a.arrival <= b.departure for a, b in pairwise(longer)):
                        yield (*chains[:number], longer, *chains[number + 1 :])

    return arrangements(len(trips))


def _run(timetable, origin, destination):
    """Return minutes and km."""
    if origin is None or destination is None or origin == destination:
        return 0, 0
    ids = [place.id for place in timetable.places]
    pair = ids.index(origin), ids.index(destination)
    return timetable.deadheads.seconds[pair] / 60, timetable.deadheads.km[pair]


def _ways_to_run(timetable, settings, beta, chain):
    """Yield the cost, the two depots and the type of each valid duty of these trips."""
    cost, km, stands = 0, sum(trip.km for trip in chain), []
    ids = [None, *(trip.id for trip in chain), None]
    kept = {(link.from_trip, link.to_trip) for link in timetable.links if link.kind == "keep"}
    for link in timetable.links:
        is_made = (link.from_trip, link.to_trip) in pairwise(ids)
        is_touched = {link.from_trip, link.to_trip} & set(ids[1:-1])
        if (link.kind == "avoid" and is_made) or (
            link.kind == "keep" and is_touched and not is_made
        ):
            return
        cost += link.cost * is_made
    for a, b in pairwise(chain):
        minutes, distance = _run(timetable, a.destination, b.origin)
        idle = (b.departure - a.arrival) / 60 - minutes
        if idle < (0 if (a.id, b.id) in kept else max(settings.layover, a.layover / 60)):
            return
        if a.destination != b.origin and not settings.link_deadheads:
            return
        if settings.max_deadhead is not None and minutes > settings.max_deadhead:
            return
        change = a.route != b.route if a.importance is None else abs(a.importance - b.importance)
        cost += settings.alpha * idle + settings.omega * minutes + settings.lambda_ * change
        km += distance
        stands += [(a.arrival, a.arrival + 60 * idle), (b.departure - 60 * idle, b.departure)]
    first, last = chain[0], chain[-1]
    for rest in settings.breaks:
        longest = max((min(b, rest.closes) - max(a, rest.opens) for a, b in stands), default=0)
        if first.departure < rest.opens and last.arrival > rest.closes and longest < rest.seconds:
            return

    depots = [place.id for place in timetable.places if place.is_depot] or [None]
    for start, end, kind in product(depots, depots, timetable.vehicle_types or [None]):
        (out, out_km), (back, back_km) = (
            _run(timetable, start, first.origin),
            _run(timetable, last.destination, end),
        )
        ranges = [settings.max_km, kind and kind.max_km]
        hours = (last.arrival - first.departure) / 3600 + (out + back) / 60
        if (
            (start == end or settings.any_depot)
            and math.isfinite(out + back)
            and (
                settings.pull_deadheads
                or start is None
                or (start, end) == (first.origin, last.destination)
            )
            and all(not trip.vehicle_types or kind.id in trip.vehicle_types for trip in chain)
            and all(most is None or km + out_km + back_km <= most for most in ranges)
            and (settings.max_span is None or hours <= settings.max_span + 1e-9)
        ):
            bus = beta * (kind.cost_factor if kind else 1)
            yield cost + settings.omega * (out + back) + bus, start, end, kind


def _fleet_fits(timetable, ways):
    sent = Counter(way[1] for way in ways)
    used = Counter(way[3] for way in ways)
    return (
        Counter((way[1], way[3]) for way in ways) == Counter((way[2], way[3]) for way in ways)
        and all(p.capacity is None or sent[p.id] <= p.capacity for p in timetable.places)
        and all(k.available is None or used[k] <= k.available for k in timetable.vehicle_types)
    )
